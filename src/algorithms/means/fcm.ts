/**
 * Fuzzy c-means (Inokuchi 2008, section 2.4).
 *
 *     J = Σ uᵐ D,  u ∝ D^(−1/(m − 1)),  v = Σ uᵐ x / Σ uᵐ
 */
import type { Prototypes, Recipe } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { iterateAccelerated } from '../../fitting/acceleration.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import { define, type Fitter } from '../define.js';
import { METRIC_OPTIONS, type MetricOptions, metricParams, metricRecipe, metricTransform } from './common/metric.js';

type Options = FuzzifierOptions & MetricOptions;

function recipe(params: WithFuzzifier<Options>): Recipe {
  return metricRecipe(params, { name: 'fuzzy', m: params.m });
}

/** Fuzzy c-means. Each row's memberships add up to 1. */
export const fcm: Fitter<Options> = define<Options, WithFuzzifier<Options>>({
  name: 'fcm',
  summary: "fuzzy c-means: each row's memberships add up to 1",
  options: { m: FUZZIFIER, ...METRIC_OPTIONS },
  transform: metricTransform,
  takesMissing: true,
  recipe,
  async run(solver, options) {
    // Among counts a center must stay a distribution, which an extrapolated one need not.
    const settle = (m: number, start: Prototypes): Promise<Run> =>
      metricTransform(options)?.movable === false
        ? solver.iterate(recipe({ ...options, m }), solver.mean, start)
        : iterateAccelerated(solver, recipe({ ...options, m }), solver.mean, start);
    const { run, params } = await withFuzzifier(solver, options.m, (m) => solver.bestOf((start) => settle(m, start)));
    return { run, params: { ...params, ...metricParams(options) } };
  },
});
