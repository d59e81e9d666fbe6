/**
 * Fuzzy k-modes with feature and cluster weights (Oskouei, Balafar and Motamed 2021).
 *
 *     J = Σ uᵐ zᵖ Σ w^q d²,  d² = 1 − exp(−γ (δ P)²),  w ∝ (Σ uᵐ d²)^(1/(1 − q)),  z ∝ (Σ uᵐ Σ w^q d²)^(1/(1 − p))
 *
 * δ is β for a mismatch and 1 − β for a match, and P is the chance that two rows share either category.
 */

import type { Category } from '../../data/matrix.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import { onAllRows } from '../../fitting/search/method.js';
import { sum } from '../../math/arrays.js';
import { above, numberThat } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import type { StartOptions } from './categories/options.js';
import { DENSE_LEAD, START_OPTIONS } from './categories/options.js';
import { bestModes, CATEGORICAL_MODES, type CategoricalSpace, recipe } from './categories/representation.js';
import { type Weighting, weightedModes } from './updates/weighted-modes.js';

type Options = FuzzifierOptions & Weighting & StartOptions;

/** The default floor on scatters. Without one, a column of rare categories takes almost all of the weight. */
const SCATTER_FLOOR = 0.003;
const LEAST_SCATTER = 1e-6;

/** Fuzzy k-modes that weighs the features of each cluster. The model has `featureWeights` and `clusterWeights`. */
export const fkmawcw: Fitter<Options, Category> = define<Options, WithFuzzifier<Options>, Category>({
  name: 'fkmawcw',
  summary: 'fuzzy k-modes that learns weights for the clusters and for their features',
  tags: { input: 'categories', isMonotone: false },
  options: {
    m: { ...FUZZIFIER, default: 2 },
    q: {
      help: 'the exponent of the feature weights',
      default: -4,
      ...numberThat('from −100 to below 0, or from 1.01 to 10', (q) => (q >= -100 && q < 0) || (q >= 1.01 && q <= 10)),
    },
    beta: {
      help: "a mismatch's share, against a match's",
      default: 1,
      ...numberThat('above 0.5, up to 1', (beta) => beta > 0.5 && beta <= 1),
    },
    gammaScale: { help: 'how soon a distance levels off', default: 1, ...above(0) },
    pMax: {
      help: 'the last exponent of the cluster weights',
      default: 0.5,
      ...numberThat('from 0 to 0.9', (p) => p >= 0 && p <= 0.9),
    },
    pStep: { help: 'by how much that exponent grows in an iteration', default: 0.01, ...above(0) },
    scatterFloor: {
      help: 'the least scatter of a feature, as a share of the largest',
      default: SCATTER_FLOOR,
      ...numberThat(`from ${LEAST_SCATTER} to 1`, (value) => value >= LEAST_SCATTER && value <= 1),
    },
    ...START_OPTIONS,
  },
  defaults: { init: 'density-peaks', restarts: 4 },
  representation: CATEGORICAL_MODES,
  recipe,
  method: (options) =>
    withFuzzifier(options.m, (m) =>
      onAllRows(async (solver) => {
        const { slotStarts, frequencies } = solver.space as CategoricalSpace;
        const update = weightedModes(slotStarts, frequencies, solver.context.data.dataset.unitWeight, {
          ...options,
          m,
        });
        const run = await bestModes(solver, m, update, update.begin, DENSE_LEAD);
        const { factors, clusterWeights } = update.weigh(run.prototypes, run.sums);
        const featureWeights = factors.map((own) => own.map((factor) => factor / (sum(own) || 1)));
        return { run, params: {}, details: { featureWeights, clusterWeights } };
      }),
    ),
});
