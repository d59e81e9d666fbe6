/**
 * Entropy-regularised fuzzy c-means, and its form with learned cluster sizes α (Inokuchi 2008, section 2.5).
 *
 *     J = Σ u D + ν Σ u ln(u / α),  u ∝ α exp(−D / ν),  v = Σ u x / Σ u,  α = 1 or Σ u / n
 */
import type { Prototypes, Recipe } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { chain } from '../../engine/updates/common.js';
import { squaredLengths } from '../../fitting/search/lengths.js';
import { pooledRadius } from '../../fitting/search/warm-start.js';
import { above, SWITCH } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { METRIC_OPTIONS, type MetricOptions, metricParams, metricRecipe, metricTransform } from './common/metric.js';
import { sizes } from './updates/sizes.js';

interface Options extends MetricOptions {
  /** ν, a squared length: the larger, the softer. Default: twice a feature's variance within the clusters of k-means. */
  nu?: number;
  /** Whether to learn the clusters' sizes, so that small clusters do not eat into large ones. Default false. */
  clusterSizes: boolean;
}

function recipe(params: Options): Recipe {
  return metricRecipe(params, { name: 'entropy' });
}

/** Fuzzy c-means with Gaussian memberships. With `clusterSizes`, the model has `priors`. */
export const entropyFcm: Fitter<Options> = define<Options>({
  name: 'entropy-fcm',
  summary: 'fuzzy c-means with Gaussian memberships, and optionally learned cluster sizes',
  options: {
    nu: { help: 'the squared length over which memberships fade (default: from the data)', ...above(0) },
    clusterSizes: { help: 'learn the sizes of the clusters', default: false, ...SWITCH },
    ...METRIC_OPTIONS,
  },
  transform: metricTransform,
  takesMissing: true,
  recipe,
  async run(solver, options) {
    const { clusters } = solver;
    const { dataset } = solver.context.data;
    const move = solver.mean;
    const hardStart = (start: Prototypes): Promise<Run> =>
      solver.iterate(metricRecipe(options, { name: 'hard' }), move, start);
    const hard = options.nu === undefined ? await solver.bestOf(hardStart) : null;
    const nu = squaredLengths(solver, options.nu, () =>
      hard ? (2 * pooledRadius(hard.sums)) / solver.space.dimensions : 0,
    );
    const scalars = [nu, nu.map((value) => (options.clusterSizes ? value * Math.log(clusters) : 0))];
    const update = options.clusterSizes ? chain(move, sizes(dataset.totalWeight)) : move;
    const attempt = (start: Prototypes): Promise<Run> => solver.iterate(recipe(options), update, { ...start, scalars });
    const run = await (hard ? attempt(hard.prototypes) : solver.bestOf(attempt));
    const priors = Array.from(run.prototypes.scalars[1], (offset) => Math.exp(-offset / nu[0]));
    return {
      run,
      params: { nu: nu[0] * solver.space.squaredUnit, ...metricParams(options) },
      details: options.clusterSizes ? { priors } : {},
    };
  },
});
