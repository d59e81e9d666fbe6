/**
 * Sparse possibilistic clustering (Inokuchi 2008, chapter 5), started from FCM. The thesis prints equations 5.18 to
 * 5.20 the wrong way round: it is the near rows that are active.
 *
 *     t = clamp((μ / D)^(1/(m − 1)), α, 1),  v = Σ tᵐ x / Σ tᵐ over the rows with t > α
 */

import { euclidean, type Recipe } from '../../engine/passes.js';
import { METRIC_OPTION, type MetricOption, transformOf } from '../../fitting/options/metric.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { inDataUnits, squaredLengths } from '../../fitting/search/lengths.js';
import { afterFuzzyStart } from '../../fitting/search/warm-start.js';
import { above, numberThat, perCluster } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { type OutlierOptions, outlierOptions } from './common/outliers.js';

interface Options extends FuzzifierOptions, OutlierOptions, MetricOption {
  /** α, the baseline typicality. Default 0.1. */
  alpha: number;
  /** μ, the squared radius within which t = 1, for all clusters or for each. Default: (4α)^(m − 1) times FCM's. */
  mu?: number | readonly number[];
}

/** Keeps the default threshold above a sum of baselines that was rounded up. */
const MARGIN = 1.0001;

function recipe({ m, alpha }: WithFuzzifier<Options>): Recipe {
  return euclidean({ name: 'sparse', m, alpha });
}

/** Possibilistic clusters that only their near rows shape. By default, a row that is active in none is an outlier. */
export const sparsePcm: Fitter<Options> = define<Options, WithFuzzifier<Options>>({
  name: 'sparse-pcm',
  summary: 'possibilistic clusters that only their near rows shape',
  tags: { resistsOutliers: true, takesMissing: true, membershipSum: 'any' },
  options: {
    m: FUZZIFIER,
    alpha: {
      help: 'the baseline typicality',
      default: 0.1,
      ...numberThat('from 1e-6 to below 1', (value) => value >= 1e-6 && value < 1),
    },
    mu: { help: 'the squared radii within which typicalities are 1 (default: from fcm)', ...perCluster(above(0)) },
    ...outlierOptions(undefined),
    ...METRIC_OPTION,
  },
  transform: transformOf,
  recipe,
  method: (options) =>
    afterFuzzyStart(options.m, (solver, { prototypes, m, radii }) => {
      const { alpha, outlierThreshold = MARGIN * solver.clusters * alpha } = options;
      const mu = squaredLengths(solver, options.mu, (i) => (4 * alpha) ** (m - 1) * radii[i]);
      return {
        recipe: recipe({ ...options, m }),
        update: solver.mean,
        start: { ...prototypes, scalars: [mu] },
        conclude: (run) => ({ run, params: { m, mu: inDataUnits(solver, mu), outlierThreshold } }),
      };
    }),
});
