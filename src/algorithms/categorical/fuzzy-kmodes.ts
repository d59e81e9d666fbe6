/**
 * Fuzzy k-modes (Huang and Ng 1999).
 *
 *     J = Σ uᵐ D,  D = the number of mismatches,  u ∝ D^(−1/(m − 1)),  v = each feature's category of most Σ uᵐ
 */
import type { Category } from '../../data/matrix.js';
import { FUZZIFIER, type FuzzifierOptions, withFuzzifier } from '../../fitting/fuzzifier.js';
import { type Chosen, define, type Fitter } from '../define.js';
import { CATEGORIES, type CategorySpace, recipe } from './categories/representation.js';
import { mismatch, modes, withTerms } from './updates/modes.js';

/** Fuzzy clusters of rows of categories. Its centers are the data's own values. */
export const fuzzyKmodes: Fitter<FuzzifierOptions, Category> = define<
  FuzzifierOptions,
  Chosen<FuzzifierOptions>,
  Category
>({
  name: 'fuzzy-kmodes',
  summary: 'fuzzy clusters of rows of categories, by their mismatches',
  options: { m: FUZZIFIER },
  defaults: { init: 'density-peaks' },
  form: CATEGORIES,
  recipe,
  run(job, options) {
    const { slotStarts } = job.space as CategorySpace;
    return withFuzzifier(job, options.m, (m) =>
      job.bestOf((start) => job.iterate(recipe({ m }), modes(slotStarts), withTerms(start, slotStarts, mismatch)), {
        apart: true,
      }),
    );
  },
});
