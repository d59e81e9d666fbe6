/** The paper's sub-clusters: they start on the peaks of the density, and those that overlap are one cluster. */

import type { Sample } from '../../../data/points.js';
import { pickColumns } from '../../../data/sources/input.js';
import { allRows, mergeDuplicates, pickRows } from '../../../data/subsets.js';
import { LEAST_MASS, MASS } from '../../../engine/passes.js';
import type { Run } from '../../../engine/scheduler.js';
import { covarianceOf } from '../../../engine/updates/covariance.js';
import type { FitContext } from '../../../fitting/context.js';
import { kmeansPlusPlus } from '../../../fitting/search/seeding/kmeans-plus-plus.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { createRandom } from '../../../math/random.js';
import { cholesky, logVolume, whitenVector } from '../../../math/symmetric.js';
import type { CdibmOptions, Linkage } from './options.js';
import { orthantPeaks } from './orthant-peaks.js';

/** A sub-cluster of rows on a line or a point gets this share of each feature's variance. */
const LEAST_VARIANCE = 1e-8;

/** The indices of the features that vary. Constant features have no orthants and no volume. */
function varyingOf(deviations: Float64Array): number[] {
  return [...deviations.keys()].filter((j) => deviations[j] > 0);
}

async function findPeaks(
  { data: { dataset, moments }, execution, settings }: FitContext,
  { k, maxSubclusters }: CdibmOptions,
): Promise<Sample> {
  const points = mergeDuplicates(await allRows(dataset));
  const { rows, features, values } = points;
  const varying = varyingOf(moments.deviations);
  const narrow = pickColumns({ data: values, rows, cols: features }, varying).data as Float64Array;
  // A line has two orthants only, and so few neighbours would make a peak of every ripple.
  const found = await orthantPeaks(
    { ...points, features: varying.length, values: narrow },
    varying.length === 1 ? 2 * k : k,
    execution,
  );
  const peaks = { ...pickRows(points, found), weights: new Float64Array(found.length).fill(1) };
  if (peaks.rows <= maxSubclusters) return peaks;
  const spread = await kmeansPlusPlus(peaks, maxSubclusters, createRandom(settings.seed), execution.checkCancelled);
  return { rows: maxSubclusters, features, values: spread, weights: peaks.weights.subarray(0, maxSubclusters) };
}

/** Each sub-cluster's root, by equations 13 to 15 and algorithm 3. An empty one has −1. */
function linkOverlapping(
  { prototypes, sums }: Run,
  deviations: Float64Array,
  { alpha, overlap }: CdibmOptions,
): Int32Array {
  const { clusters, centers } = prototypes;
  const varying = varyingOf(deviations);
  const size = varying.length;
  const lower = new Float64Array(size * size);
  const gaussians = Array.from({ length: clusters }, (_, i) => {
    const [step, covariance] = covarianceOf(sums, i, deviations.length);
    const spread = Float64Array.from(
      varying.flatMap((j) =>
        varying.map((k) => covariance[j][k] + (j === k ? LEAST_VARIANCE * deviations[j] ** 2 : 0)),
      ),
    );
    cholesky(spread, size, lower);
    return {
      mean: Float64Array.from(varying, (j) => centers[i * deviations.length + j] + step[j]),
      spread,
      volume: logVolume(lower, size),
    };
  });
  // Neighbouring cells of an even density are 1.5 apart, which the bound for one feature would not let merge.
  const freedom = Math.max(2, size);
  const limit = overlap * freedom * (1 + Math.sqrt((-2 * Math.log(1 - alpha)) / freedom));
  const isAlive = (i: number): boolean => sums.tallies[MASS][i] > LEAST_MASS;
  const sets = new DisjointSets(clusters);
  const difference = new Float64Array(size);
  for (const [i, first] of gaussians.entries()) {
    for (const [k, second] of gaussians.slice(0, i).entries()) {
      if (!isAlive(i) || !isAlive(k) || sets.rootOf(i) === sets.rootOf(k)) continue;
      for (let at = 0; at < lower.length; at++) lower[at] = (first.spread[at] + second.spread[at]) / 2;
      for (let j = 0; j < size; j++) difference[j] = first.mean[j] - second.mean[j];
      cholesky(lower, size, lower);
      const distance =
        whitenVector(lower, size, difference) / 8 + logVolume(lower, size) - (first.volume + second.volume) / 2;
      if (distance <= limit) sets.join(i, k);
    }
  }
  return sets.roots().map((root, i) => (isAlive(i) ? root : -1));
}

export async function byOverlap(context: FitContext, options: CdibmOptions): Promise<Linkage> {
  return {
    starts: await findPeaks(context, options),
    rootsOf: (run) => linkOverlapping(run, context.data.moments.deviations, options),
  };
}
