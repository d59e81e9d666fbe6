/**
 * Weighted kernel fuzzy clustering with a density viewpoint (Xia et al. 2025). Each cluster learns its own feature
 * weights ω; one center is pinned to the densest peak; and rows count less the farther they lie from the starting
 * centers v⁰. Memberships have FCM's exponent 1/(m − 1), not the paper's 1/m.
 *
 *     J = Σ a uᵐ Σ ω σ²(2 − 2K),  K = exp(−(x − v)² / 2σ²),  a = mean of u exp(−‖x − v⁰‖ / σ)
 */

import { toRows } from '../../data/matrix.js';
import type { Prototypes, Recipe } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import { squaredLengths } from '../../fitting/search/lengths.js';
import { fromSeeds } from '../../fitting/search/method.js';
import { argmin, squaredDistance } from '../../math/arrays.js';
import { above, numberThat } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { kernelWeights } from './updates/kernel-weights.js';

interface Options extends FuzzifierOptions {
  /** The sharpness γ: the larger, the more uneven the feature weights. Default 450. */
  gamma: number;
  /** σ, the width of the kernel. Default: the widest range of a scaled feature, so 1 under `'minmax'`. */
  sigma?: number;
}

function recipe({ m }: { m: number }): Recipe {
  return { distance: 'gaussian', rule: { name: 'fuzzy', m }, sums: 'gaussians' };
}

/** The clusters, and after them their anchors v⁰, whose kernel is so wide that their distance is ‖x − v⁰‖² / σ². */
function withAnchors({ clusters, centers }: Prototypes, viewpoint: Float64Array, variance: number): Prototypes {
  const features = viewpoint.length;
  const pinned = argmin(new Float64Array(clusters).map((_, i) => squaredDistance(centers, i, viewpoint, 0, features)));
  const both = new Float64Array(2 * centers.length).map((_, at) => centers[at % centers.length]);
  both.set(viewpoint, pinned * features);
  const each = (of: (i: number) => number): Float64Array => new Float64Array(2 * clusters).map((_, i) => of(i));
  return {
    clusters: 2 * clusters,
    centers: both,
    geometry: both.map((_, at) => (at < centers.length ? 1 / features : 1 / variance)),
    scalars: [each((i) => (i < clusters ? 1 / (2 * variance) : 0)), each((i) => Number(i === pinned))],
  };
}

function withoutAnchors(run: Run, m: number): Run {
  const half = (values: Float64Array): Float64Array => values.slice(0, values.length / 2);
  const { prototypes, sums } = run;
  const [centers, geometry, rates] = [prototypes.centers, prototypes.geometry, prototypes.scalars[0]].map(half);
  return {
    ...run,
    recipe: recipe({ m }),
    prototypes: { clusters: prototypes.clusters / 2, centers, geometry, scalars: [rates] },
    sums: { tallies: sums.tallies.map(half), moments: half(sums.moments) },
  };
}

/** Fuzzy clusters, each with its own `featureWeights`, that resist noise. */
export const rdvwkfc: Fitter<Options> = define<Options, WithFuzzifier<Options>>({
  name: 'rdvwkfc',
  summary: 'kernel fuzzy clusters, each with its own feature weights, seeded by density',
  tags: { isMonotone: false },
  options: {
    m: FUZZIFIER,
    gamma: {
      help: 'how uneven the feature weights may be',
      default: 450,
      ...numberThat('from 0 to 1e9', (value) => value >= 0 && value <= 1e9),
    },
    sigma: { help: 'the width of the kernel (default: the widest range of a feature)', ...above(0) },
  },
  defaults: { scale: 'minmax', init: 'density-peaks' },
  recipe,
  method: (options) =>
    withFuzzifier(options.m, (m) =>
      fromSeeds(async (solver, start) => {
        const { dataset, moments } = solver.context.data;
        const [variance] = squaredLengths(solver, options.sigma && options.sigma ** 2, () => moments.range ** 2);
        const sigma = options.sigma ?? Math.sqrt(variance * solver.space.squaredUnit);
        return {
          recipe: { ...recipe({ m }), rule: { name: 'anchored', m } },
          update: kernelWeights(options.gamma / (dataset.totalWeight * variance)),
          start: withAnchors(start, await solver.space.seeder.peaks(1), variance),
          conclude(anchored) {
            const run = withoutAnchors(anchored, m);
            return {
              run,
              params: { sigma },
              details: { featureWeights: toRows(run.prototypes.geometry, dataset.features) },
            };
          },
        };
      }),
    ),
});
