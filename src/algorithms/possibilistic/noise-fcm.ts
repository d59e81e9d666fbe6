/**
 * Noise clustering (Xie et al. 2008, equation 9): FCM with one more cluster, at the distance δ from every row.
 * With one cluster it is that paper's hyperspheric dichotomy.
 *
 *     J = Σ uᵐ D + δ² Σ (1 − Σ u)ᵐ,  u ∝ D^(−1/(m − 1)),  v = Σ uᵐ x / Σ uᵐ
 */

import type { Recipe } from '../../engine/passes.js';
import { NEAREST_OPTION } from '../../fitting/options/many-clusters.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { squaredLengths } from '../../fitting/search/lengths.js';
import type { Solver, Stage } from '../../fitting/search/solver.js';
import { afterFuzzyStart, pooledRadius, type WarmStart } from '../../fitting/search/warm-start.js';
import type { NearestOption } from '../../model/nearest.js';
import { above } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import {
  fuzzyPlan,
  METRIC_OPTIONS,
  type MetricOptions,
  metricParams,
  metricRecipe,
  metricTransform,
} from '../means/common/metric.js';
import { type OutlierOptions, outlierOptions } from './common/outliers.js';

interface Options extends FuzzifierOptions, OutlierOptions, MetricOptions, NearestOption {
  /**
   * δ, the distance at which a row is as much noise as not. Under `'kl'`, δ² is that divergence.
   * Default: twice the radius of FCM's clusters.
   */
  delta?: number;
}

function recipe(params: WithFuzzifier<Options>): Recipe {
  return metricRecipe(params, { name: 'noise', m: params.m });
}

/** Fuzzy c-means with a noise cluster. What a row's memberships lack of 1 is its share in the noise. */
export const noiseFcm: Fitter<Options> = define<Options, WithFuzzifier<Options>>({
  name: 'noise-fcm',
  summary: 'fuzzy c-means with a noise cluster that takes the far rows',
  tags: {
    resistsOutliers: true,
    takesMissing: true,
    takesManyClusters: true,
    takesSparse: true,
    membershipSum: 'at-most-one',
  },
  options: {
    m: FUZZIFIER,
    delta: { help: 'the distance of the noise cluster (default: twice the radius in fcm)', ...above(0) },
    ...outlierOptions(0.5),
    ...METRIC_OPTIONS,
    // Checkpoints of Euclidean fits name no metric, and must still match.
    metric: {
      ...METRIC_OPTIONS.metric,
      help: `${METRIC_OPTIONS.metric.help} (default: euclidean)`,
      default: undefined,
    },
    ...NEAREST_OPTION,
  },
  transform: metricTransform,
  recipe,
  method(options) {
    const { delta } = options;
    function stageOf(solver: Solver, { prototypes, sums, m }: WarmStart): Stage<WithFuzzifier<Options>> {
      const squared = squaredLengths(solver, delta && delta ** 2, () => 4 * pooledRadius(sums));
      const params = { m, delta: delta ?? Math.sqrt(squared[0] * solver.space.squaredUnit), ...metricParams(options) };
      return {
        recipe: recipe({ ...options, m }),
        update: solver.mean,
        start: { ...prototypes, scalars: [squared] },
        conclude: (run) => ({ run, params }),
      };
    }
    return afterFuzzyStart(options.m, stageOf, (m) => fuzzyPlan(options, m));
  },
});
