/**
 * Fuzzy k-modes (Huang and Ng 1999).
 *
 *     J = Σ uᵐ D,  D = the number of mismatches,  u ∝ D^(−1/(m − 1)),  v = each feature's category of most Σ uᵐ
 */

import type { Category } from '../../data/matrix.js';
import type { Prototypes } from '../../engine/passes.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import { onAllRows } from '../../fitting/search/method.js';
import { numberThat } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import type { StartOptions } from './categories/options.js';
import { DENSE_LEAD, START_OPTIONS } from './categories/options.js';
import { bestModes, CATEGORICAL_MODES, type CategoricalSpace, recipe } from './categories/representation.js';
import { mismatch, modes, withTerms } from './updates/modes.js';

interface Options extends FuzzifierOptions, StartOptions {
  /**
   * The share by which another start must lower the objective of the density-based one, to be kept. Default 0.25, or 0
   * if `restarts` is given.
   */
  denseLead: number;
}

/** Fuzzy clusters of rows of categories. Its centers are the data's own values. */
export const fuzzyKmodes: Fitter<Options, Category> = define<Options, WithFuzzifier<Options>, Category>({
  name: 'fuzzy-kmodes',
  summary: 'fuzzy clusters of rows of categories, by their mismatches',
  tags: { input: 'categories' },
  options: {
    m: FUZZIFIER,
    ...START_OPTIONS,
    denseLead: {
      help: 'the share by which another start must beat the density-based one',
      default: DENSE_LEAD,
      ...numberThat('from 0 to 1', (value) => value >= 0 && value <= 1),
    },
  },
  defaults: { init: 'density-peaks' },
  representation: CATEGORICAL_MODES,
  recipe,
  method: ({ m: given, denseLead }) =>
    withFuzzifier(given, (m) =>
      onAllRows(async (solver) => {
        const { slotStarts } = solver.space as CategoricalSpace;
        const begin = (start: Prototypes): Prototypes => withTerms(start, slotStarts, mismatch);
        return { run: await bestModes(solver, m, modes(slotStarts), begin, denseLead), params: {} };
      }),
    ),
});
