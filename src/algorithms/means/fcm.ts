/**
 * Fuzzy c-means (Inokuchi 2008, section 2.4).
 *
 *     J = Σ uᵐ D,  u ∝ D^(−1/(m − 1)),  v = Σ uᵐ x / Σ uᵐ
 */
import type { Prototypes, Recipe } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { mean } from '../../engine/updates/mean.js';
import { hasten } from '../../fitting/acceleration.js';
import { FUZZIFIER, type FuzzifierOptions, withFuzzifier } from '../../fitting/fuzzifier.js';
import { type Chosen, define, type Fitter } from '../define.js';
import {
  METRIC_OPTIONS,
  type MetricOptions,
  metricEmbedding,
  metricParams,
  metricRecipe,
  metricUpdate,
} from './metrics/options.js';

type Options = FuzzifierOptions & MetricOptions;

function recipe(params: Chosen<Options>): Recipe {
  return metricRecipe(params, { name: 'fuzzy', m: params.m });
}

/** Fuzzy c-means. Each row's memberships add up to 1. */
export const fcm: Fitter<Options> = define<Options, Chosen<Options>>({
  name: 'fcm',
  summary: "fuzzy c-means: each row's memberships add up to 1",
  options: { m: FUZZIFIER, ...METRIC_OPTIONS },
  embedding: metricEmbedding,
  recipe,
  async run(job, options) {
    // Under the other metrics a center must stay a distribution, which an extrapolated one need not.
    const settle = (m: number, start: Prototypes): Promise<Run> =>
      metricEmbedding(options)
        ? job.iterate(recipe({ ...options, m }), metricUpdate(options), start)
        : hasten(job, recipe({ ...options, m }), mean, start);
    const { run, params } = await withFuzzifier(job, options.m, (m) => job.bestOf((start) => settle(m, start)));
    return { run, params: { ...params, ...metricParams(options) } };
  },
});
