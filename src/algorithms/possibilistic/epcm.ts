/**
 * Enhanced possibilistic c-means (Xie et al. 2008, section 3.3), started from FCM. Each cluster learns an inner and an
 * outer sphere, between which its boundary lies. With one cluster it is that paper's flexible hyperspheric dichotomy.
 *
 *     J = Σ u² (D + (1 − α)(D − inner)⁺) + Σ (1 − u)² (inner + α (outer − D)⁺),  Σ u ≤ 1 in each row
 */

import { COST, euclidean, ON_CENTER, type Prototypes, type Recipe } from '../../engine/passes.js';
import { average } from '../../engine/updates/average.js';
import { chain, withScalars } from '../../engine/updates/common.js';
import { METRIC_OPTION, type MetricOption, transformOf } from '../../fitting/options/metric.js';
import type { Solver } from '../../fitting/search/solver.js';
import { afterFuzzyStart, type WarmStart } from '../../fitting/search/warm-start.js';
import { squaredDistance, sum } from '../../math/arrays.js';
import type { OptionSpecs } from '../../option-spec.js';
import { either, numberThat, oneOf, perCluster, TRUE_OR_FALSE } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { type OutlierOptions, outlierOptions } from './common/outliers.js';
import { radii } from './updates/radii.js';
import { tethered } from './updates/tethered.js';

interface Options extends Omit<OutlierOptions, 'outlierThreshold'>, MetricOption {
  /** The fuzzifier. The memberships have a closed form for 2 only. */
  m: 2;
  /** α, where the boundary lies between the spheres, for all clusters or for each. Default: found by a search. */
  alpha?: number | readonly number[];
  /**
   * Whether each cluster stays near the center and the radius that FCM gave it. Default true, or the paper's false if
   * `init` has centers.
   */
  bounded: boolean;
  /**
   * A row whose typicalities add up to no more than this is labelled −1. The default, `'auto'`, is 0.05 for bounded
   * clusters without a background of noise, and otherwise the paper's 0.45.
   */
  outlierThreshold: number | 'auto';
}

const MOST_ALPHA = 0.6;
/** The search goes down from each α's bound in tenths of it, by at most this many. */
const TENTHS = 5;
/** The least relative gain that the search for α accepts. A smaller one may be rounding. */
const CLEARLY_LESS = 1e-4;
/** The search moves one α at a time. With more clusters than this, it moves them in this many groups. */
const MOST_BLOCKS = 8;

/** The share of the way to its nearest neighbour that a bounded center may go. Two keep 70% of their distance. */
const TETHER = 0.15;
/**
 * The most by which two squared radii differ at a bounded start, over the squared distance of their centers.
 * The tethers leave half of that distance, and half of this again keeps the plane in which the spheres meet clear of
 * both centers.
 */
const RADIUS_DIFFERENCE = 0.25;

/** The mark of a noisy background: this share of the rows lies past so many median squared distances. */
const BACKGROUND = { share: 0.1, distance: 8 };
/** The outlier threshold of the paper, and that without such noise. The first takes a quarter of a Gaussian cluster. */
const THRESHOLD = { paper: 0.45, clean: 0.05 };

const OUTLIER_OPTIONS: OptionSpecs<OutlierOptions> = outlierOptions(undefined);

const recipe: Recipe = euclidean({ name: 'epcm' });

/** Equations 24 and 25 with FCM's memberships, on a sample. A single cluster leaves no outside to measure. */
async function withSpheres(solver: Solver, { prototypes, m }: WarmStart): Promise<Prototypes> {
  const { clusters } = solver;
  const { sample, memberships } = await solver.partitionSample(euclidean({ name: 'fuzzy', m }), prototypes);
  const squaredRadius = (i: number, share: (u: number) => number, otherwise: number): number => {
    const weights = sample.weights.map((weight, row) => weight * share(memberships[row * clusters + i]) ** 2);
    const scatter = weights.map(
      (weight, row) => weight * squaredDistance(sample.values, row, prototypes.centers, i, sample.features),
    );
    return Math.max(average(sum(scatter), sum(weights), otherwise), ON_CENTER);
  };
  const withInner = withScalars(prototypes, 0, (i) => squaredRadius(i, (u) => u, 0));
  return withScalars(withInner, 1, (i) => squaredRadius(i, (u) => 1 - u, 2 * withInner.scalars[0][i]));
}

/**
 * Shrinks each inner sphere that would take a neighbour's own center from it. The plane in which two spheres meet lies
 * between their centers only while their squared radii differ by less than the squared distance between them.
 */
function withoutEngulfing(spheres: Prototypes): Prototypes {
  const {
    clusters,
    centers,
    scalars: [inner],
  } = spheres;
  const features = centers.length / clusters;
  return withScalars(spheres, 0, (i) =>
    Math.min(...inner.map((other, k) => other + RADIUS_DIFFERENCE * squaredDistance(centers, i, centers, k, features))),
  );
}

/**
 * The boundary lies at the squared radius inner + α (outer − inner) / 2. It must stay clear of the other clusters'
 * inner spheres (equation 31), and here also within twice its own. The paper's fixed range for α suits two or three
 * clusters: among many, the outer spheres are so large that any α in it lets far rows drag the centers together.
 */
function alphaBounds({ clusters, centers, scalars: [inner, outer] }: Prototypes): Float64Array {
  const features = centers.length / clusters;
  return inner.map((own, i) => {
    const rooms = inner.map((other, k) =>
      k === i ? 2 * own : squaredDistance(centers, i, centers, k, features) - other,
    );
    // Clusters that overlap leave no room at all, and then get a little.
    const reach = Math.max(Math.min(...rooms) - own, own / 2);
    return Math.min(MOST_ALPHA, (2 * reach) / Math.max(outer[i] - own, 0));
  });
}

/** Equations 29 and 30: a coordinate search for the α that leave the memberships least vague. */
async function searchAlphas(solver: Solver, spheres: Prototypes): Promise<number[]> {
  const bounds = alphaBounds(spheres);
  const blocks = Math.min(solver.clusters, MOST_BLOCKS);
  const alphasAt = (tenths: readonly number[]): number[] =>
    Array.from(bounds, (bound, i) => bound * (1 - tenths[i % blocks] / 10));
  const vaguenessAt = async (tenths: readonly number[]): Promise<number> => {
    const scalars = [...spheres.scalars, Float64Array.from(alphasAt(tenths))];
    return sum((await solver.sweep(recipe, { ...spheres, scalars })).tallies[COST + 3]);
  };
  let best: number[] = new Array(blocks).fill(0);
  let least = await vaguenessAt(best);
  for (let block = 0, failures = 0; failures < blocks; block = (block + 1) % blocks) {
    failures++;
    for (const tenths of [best[block] + 1, best[block] - 1].filter((step) => step >= 0 && step <= TENTHS)) {
      const vagueness = await vaguenessAt(best.with(block, tenths));
      if (!(vagueness < least * (1 - CLEARLY_LESS))) continue;
      best = best.with(block, tenths);
      least = vagueness;
      failures = 0;
      break;
    }
  }
  return alphasAt(best);
}

/** Whether more rows lie far from their clusters than the clusters' own tails would explain. */
async function hasBackground(solver: Solver, prototypes: Prototypes): Promise<boolean> {
  const { sample, labels } = await solver.partitionSample(recipe, prototypes);
  const members = Array.from({ length: solver.clusters }, (): { distance: number; weight: number }[] => []);
  for (const [row, weight] of sample.weights.entries()) {
    const distance = squaredDistance(sample.values, row, prototypes.centers, labels[row], sample.features);
    members[labels[row]].push({ distance, weight });
  }
  const weightOf = (rows: (typeof members)[number]): number => sum(rows.map(({ weight }) => weight));
  const far = members.map((own) => {
    let left = weightOf(own) / 2;
    const median = own
      .sort((a, b) => a.distance - b.distance)
      .find(({ weight }) => {
        left -= weight;
        return left <= 0;
      });
    return weightOf(own.filter(({ distance }) => distance > BACKGROUND.distance * (median?.distance ?? 0)));
  });
  return sum(far) > BACKGROUND.share * sum(sample.weights);
}

async function thresholdOf(
  solver: Solver,
  { outlierThreshold, bounded }: Options,
  prototypes: Prototypes,
): Promise<number> {
  if (outlierThreshold !== 'auto') return outlierThreshold;
  return bounded && !(await hasBackground(solver, prototypes)) ? THRESHOLD.clean : THRESHOLD.paper;
}

/** Possibilistic clusters that learn their own radii, and exclude each other. */
export const epcm: Fitter<Options> = define<Options>({
  name: 'epcm',
  summary: 'enhanced pcm: clusters learn their own radii, and exclude each other',
  tags: { resistsOutliers: true, takesMissing: true, membershipSum: 'at-most-one', isMonotone: false },
  options: {
    m: {
      help: 'the fuzzifier',
      default: 2,
      expects: '2, the only value with a closed form',
      accepts: (value) => value === 2,
    },
    alpha: {
      help: 'where the boundary lies between the two spheres (default: found by a search)',
      ...perCluster(numberThat('between 0 and 1', (value) => value > 0 && value < 1)),
    },
    bounded: {
      help: "keep each cluster near fcm's center and radius; false is the paper's",
      default: true,
      ...TRUE_OR_FALSE,
    },
    ...OUTLIER_OPTIONS,
    outlierThreshold: {
      help: `${OUTLIER_OPTIONS.outlierThreshold.help}; auto is ${THRESHOLD.clean} for bounded clusters without background noise, and else the paper's ${THRESHOLD.paper}`,
      default: 'auto',
      ...either(OUTLIER_OPTIONS.outlierThreshold, oneOf('auto')),
    },
    ...METRIC_OPTION,
  },
  transform: transformOf,
  recipe: () => recipe,
  method: (options) =>
    afterFuzzyStart('auto', async (solver, warm) => {
      const { bounded } = options;
      const found = await withSpheres(solver, warm);
      const spheres = bounded ? withoutEngulfing(found) : found;
      const alpha = options.alpha ?? (await searchAlphas(solver, spheres));
      const start = withScalars(spheres, 2, (i) => (typeof alpha === 'number' ? alpha : alpha[i]));
      const move = bounded && !solver.space.sphere ? tethered(start, TETHER) : solver.mean;
      return {
        recipe,
        update: chain(move, radii(solver.clusters, bounded ? start.scalars[0] : undefined)),
        start,
        conclude: async (run) => ({
          run,
          params: {
            alpha: [...start.scalars[2]],
            outlierThreshold: await thresholdOf(solver, options, run.prototypes),
          },
        }),
      };
    }),
});
