/**
 * Fuzzy c-means (Inokuchi 2008, section 2.4).
 *
 *     J = Σ uᵐ D,  u ∝ D^(−1/(m − 1)),  v = Σ uᵐ x / Σ uᵐ
 */

import type { Recipe } from '../../engine/passes.js';
import { NEAREST_OPTION } from '../../fitting/options/many-clusters.js';
import { SIZE_OPTIONS } from '../../fitting/options/size-limits.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import type { Method } from '../../fitting/search/method.js';
import { fromSeeds, withParams } from '../../fitting/search/method.js';
import type { NearestOption } from '../../model/nearest.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { define, type Fitter } from '../define.js';
import {
  fuzzyPlan,
  METRIC_OPTIONS,
  type MetricOptions,
  metricParams,
  metricRecipe,
  metricTransform,
} from './common/metric.js';

type Options = FuzzifierOptions & MetricOptions & NearestOption & SizeOptions;

function recipe(params: WithFuzzifier<Options>): Recipe {
  return metricRecipe(params, { name: 'fuzzy', m: params.m });
}

/** Fuzzy c-means. Each row's memberships add up to 1. */
export const fcm: Fitter<Options> = define<Options, WithFuzzifier<Options>>({
  name: 'fcm',
  summary: "fuzzy c-means: each row's memberships add up to 1",
  tags: { takesMissing: true, takesManyClusters: true, takesSparse: true },
  options: { m: FUZZIFIER, ...METRIC_OPTIONS, ...NEAREST_OPTION, ...SIZE_OPTIONS },
  transform: metricTransform,
  recipe,
  method(options) {
    const fuzzy = (m: number): Method =>
      fromSeeds((solver, start) => ({ ...fuzzyPlan(options, m), update: solver.mean, start }));
    return withParams(metricParams(options), withFuzzifier(options.m, fuzzy));
  },
});
