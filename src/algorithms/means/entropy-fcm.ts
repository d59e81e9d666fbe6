/**
 * Entropy-regularised fuzzy c-means, and its form with learned cluster sizes α (Inokuchi 2008, section 2.5).
 *
 *     J = Σ u D + ν Σ u ln(u / α),  u ∝ α exp(−D / ν),  v = Σ u x / Σ u,  α = 1 or Σ u / n
 */

import { ON_CENTER, type Prototypes, type Recipe } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { chain } from '../../engine/updates/common.js';
import { NEAREST_OPTION } from '../../fitting/options/many-clusters.js';
import { SIZE_OPTIONS } from '../../fitting/options/size-limits.js';
import { squaredLengths } from '../../fitting/search/lengths.js';
import { after, fromSeeds } from '../../fitting/search/method.js';
import type { Solver, Stage } from '../../fitting/search/solver.js';
import { pooledRadius } from '../../fitting/search/warm-start.js';
import type { NearestOption } from '../../model/nearest.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { above, SWITCH } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { METRIC_OPTIONS, type MetricOptions, metricParams, metricRecipe, metricTransform } from './common/metric.js';
import { sizes } from './updates/sizes.js';

interface Options extends MetricOptions, NearestOption, SizeOptions {
  /** ν, a squared length: the larger, the softer. Default: twice a feature's variance within k-means clusters. */
  nu?: number;
  /** Whether to learn the clusters' sizes, so that small clusters do not eat into large ones. Default false. */
  clusterSizes: boolean;
}

function recipe(params: Options): Recipe {
  return metricRecipe(params, { name: 'entropy' });
}

/** Scalar 0 is ν, which is `estimate` unless it is given, and scalar 1 is −ν ln α. */
function stageOf(solver: Solver, options: Options, start: Prototypes, estimate: number): Stage<Options> {
  const { clusterSizes } = options;
  const nu = squaredLengths(solver, options.nu, () => estimate);
  const offsets = nu.map((value) => (clusterSizes ? value * Math.log(solver.clusters) : 0));
  return {
    recipe: recipe(options),
    update: clusterSizes ? chain(solver.mean, sizes(solver.context.data.dataset.totalWeight)) : solver.mean,
    start: { ...start, scalars: [nu, offsets] },
    conclude: (run) => ({
      run,
      params: { nu: nu[0] * solver.space.squaredUnit, ...metricParams(options) },
      details: clusterSizes ? { priors: Array.from(run.prototypes.scalars[1], (own) => Math.exp(-own / nu[0])) } : {},
    }),
  };
}

/** The share of the squared distance between two centers in one group, up to which ν keeps them apart. */
const APART = 1 / 6;

async function estimateNu({ space, clusters }: Solver, run: Run): Promise<number> {
  let nu = (2 * pooledRadius(run.sums)) / space.dimensions;
  if (!space.splitsGroups) return nu;
  const between = await space.separation(run);
  for (let i = 0; i < clusters; i++)
    for (let k = 0; k < i; k++) {
      const squared = between(i, k, nu / APART);
      if (squared > ON_CENTER) nu = Math.min(nu, APART * squared);
    }
  return nu;
}

/** Fuzzy c-means with Gaussian memberships. With `clusterSizes`, the model has `priors`. */
export const entropyFcm: Fitter<Options> = define<Options>({
  name: 'entropy-fcm',
  summary: 'fuzzy c-means with Gaussian memberships, and optionally learned cluster sizes',
  tags: { takesMissing: true, takesManyClusters: true, takesSparse: true },
  options: {
    nu: { help: 'the squared length over which memberships fade (default: from the data)', ...above(0) },
    clusterSizes: { help: 'learn the sizes of the clusters', default: false, ...SWITCH },
    ...METRIC_OPTIONS,
    ...NEAREST_OPTION,
    ...SIZE_OPTIONS,
  },
  transform: metricTransform,
  recipe,
  method(options) {
    if (options.nu !== undefined) return fromSeeds((solver, start) => stageOf(solver, options, start, 0));
    const hard = fromSeeds((solver, start) => ({
      recipe: metricRecipe(options, { name: 'hard' }),
      update: solver.mean,
      start,
    }));
    return after(hard, async (solver, { run }) =>
      stageOf(solver, options, run.prototypes, await estimateNu(solver, run)),
    );
  },
});
