/** A short run of k-means, which the data and its nulls all get alike. */

import { missingAsOrigin } from '../../data/frame.js';
import type { Sample } from '../../data/points.js';
import { pickRows } from '../../data/subsets.js';
import { objectiveOf, PAIRWISE, type Prototypes, pointPrototypes } from '../../engine/passes.js';
import type { Execution } from '../../engine/select.js';
import type { Sweeper } from '../../engine/session.js';
import { mean } from '../../engine/updates/mean.js';
import type { Points } from '../../math/arrays.js';
import { type Random, shuffled } from '../../math/random.js';
import { withRows } from '../../rows/host-passes.js';
import { kmeansPlusPlus } from '../search/seeding/kmeans-plus-plus.js';

const MOST_SWEEPS = 15;
/** Up to so many rows × features × clusters, the best of several starts counts. */
const RESTARTED = { work: 2 ** 19, starts: 3 };
/** The run ends when a sweep adds less than this share to the scatter that is explained. */
const LEAST_GAIN = 0.002;
/** The features from which a center on a row would win no other row. It then goes only `STEP` of the way there. */
const WIDE = 16;
const STEP = 0.1;

/** Moves the points' mean to 0, and scales them to a spread near 1. Says whether any value is missing. */
function standardise({ rows, features, values }: Points): boolean {
  const sums = new Float64Array(features);
  const counts = new Float64Array(features);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let col = 0; col < features; col++, at++) {
      if (Number.isNaN(values[at])) continue;
      sums[col] += values[at];
      counts[col]++;
    }
  }
  const means = sums.map((total, col) => total / counts[col]);
  let squares = 0;
  for (let row = 0, at = 0; row < rows; row++) {
    for (let col = 0; col < features; col++, at++) {
      values[at] -= means[col];
      squares += values[at] * values[at] || 0;
    }
  }
  const factor = squares > 0 ? Math.sqrt(rows / squares) : 0;
  for (let at = 0; at < values.length; at++) values[at] *= factor;
  return counts.some((count) => count < rows);
}

async function seedsOf(sample: Sample, clusters: number, random: Random, execution: Execution): Promise<Float64Array> {
  if (sample.features < WIDE)
    return kmeansPlusPlus(
      { ...sample, values: missingAsOrigin(sample.values) },
      clusters,
      random,
      execution.checkCancelled,
    );
  const picks = shuffled([...sample.weights.keys()], random).slice(0, clusters);
  return missingAsOrigin(pickRows(sample, picks).values).map((value) => STEP * value);
}

/** Lloyd's iteration. It gives the scatter that is left of the `total`. */
async function descend(sweeper: Sweeper, seeds: Prototypes, total: number): Promise<number> {
  let prototypes = seeds;
  let left = Number.POSITIVE_INFINITY;
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const sums = await sweeper.sweep(PAIRWISE, prototypes);
    const gain = left - objectiveOf(sums);
    left = objectiveOf(sums);
    if (gain <= LEAST_GAIN * Math.min(left, total - left)) break;
    prototypes = mean.apply(prototypes, sums);
  }
  return left;
}

/** The share of the points' scatter that is left within so many clusters. It changes the points. */
export async function scatterLeft(
  points: Points,
  clusters: number,
  random: Random,
  execution: Execution,
): Promise<number> {
  const sample = { ...points, hasMissing: standardise(points), weights: new Float64Array(points.rows).fill(1) };
  return withRows(sample, clusters, execution, async (session) => {
    const total = objectiveOf(await session.sweep(PAIRWISE, pointPrototypes(new Float64Array(points.features), 1)));
    const starts = points.values.length * clusters <= RESTARTED.work ? RESTARTED.starts : 1;
    let least = total;
    for (let start = 0; start < starts; start++) {
      const seeds = pointPrototypes(await seedsOf(sample, clusters, random, execution), clusters);
      least = Math.min(least, await descend(session, seeds, total));
    }
    return total > 0 ? least / total : 1;
  });
}
