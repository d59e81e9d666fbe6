/**
 * Fuzzy k-modes (Huang and Ng 1999).
 *
 *     J = Σ uᵐ D,  D = the number of mismatches,  u ∝ D^(−1/(m − 1)),  v = each feature's category of most Σ uᵐ
 */
import type { Category } from '../../data/matrix.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import { define, type Fitter } from '../define.js';
import { bestModes, CATEGORICAL_MODES, type CategoricalSpace, recipe } from './categories/representation.js';
import { mismatch, modes, withTerms } from './updates/modes.js';

/** Fuzzy clusters of rows of categories. Its centers are the data's own values. */
export const fuzzyKmodes: Fitter<FuzzifierOptions, Category> = define<
  FuzzifierOptions,
  WithFuzzifier<FuzzifierOptions>,
  Category
>({
  name: 'fuzzy-kmodes',
  summary: 'fuzzy clusters of rows of categories, by their mismatches',
  options: { m: FUZZIFIER },
  defaults: { init: 'density-peaks' },
  representation: CATEGORICAL_MODES,
  recipe,
  run(solver, options) {
    const { slotStarts } = solver.space as CategoricalSpace;
    return withFuzzifier(solver, options.m, (m) =>
      bestModes(
        solver,
        m,
        modes(slotStarts),
        (start) => withTerms(start, slotStarts, mismatch),
        !solver.context.settings.given.includes('restarts'),
      ),
    );
  },
});
