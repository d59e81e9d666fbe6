/**
 * Noise clustering (Xie et al. 2008, equation 9): FCM with one more cluster, at the distance δ from every row.
 * With one cluster it is that paper's hyperspheric dichotomy.
 *
 *     J = Σ uᵐ D + δ² Σ (1 − Σ u)ᵐ,  u ∝ D^(−1/(m − 1)),  v = Σ uᵐ x / Σ uᵐ
 */

import { euclidean, type Recipe } from '../../engine/passes.js';
import { NEAREST_OPTION } from '../../fitting/options/many-clusters.js';
import { METRIC_OPTION, type MetricOption, transformOf } from '../../fitting/options/metric.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { squaredLengths } from '../../fitting/search/lengths.js';
import { afterFuzzyStart, pooledRadius } from '../../fitting/search/warm-start.js';
import type { NearestOption } from '../../model/nearest.js';
import { above } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { type OutlierOptions, outlierOptions } from './common/outliers.js';

interface Options extends FuzzifierOptions, OutlierOptions, MetricOption, NearestOption {
  /** δ, the distance at which a row is as much noise as not. Default: twice the radius of FCM's clusters. */
  delta?: number;
}

function recipe({ m }: { m: number }): Recipe {
  return euclidean({ name: 'noise', m });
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
    ...METRIC_OPTION,
    ...NEAREST_OPTION,
  },
  transform: transformOf,
  recipe,
  method: ({ m: given, delta }) =>
    afterFuzzyStart(given, (solver, { prototypes, sums, m }) => {
      const squared = squaredLengths(solver, delta && delta ** 2, () => 4 * pooledRadius(sums));
      return {
        recipe: recipe({ m }),
        update: solver.mean,
        start: { ...prototypes, scalars: [squared] },
        conclude: (run) => ({ run, params: { m, delta: delta ?? Math.sqrt(squared[0] * solver.space.squaredUnit) } }),
      };
    }),
});
