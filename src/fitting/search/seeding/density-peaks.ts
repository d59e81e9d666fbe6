/** Seeding by RDKM (Xia et al. 2025, section 3): centers are dense rows that lie far from any denser row. */

import type { Sample } from '../../../data/points.js';
import { NO_DISTANCE } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import { squaredDistance, sum } from '../../../math/arrays.js';
import { reducePairs, withRows } from '../../../rows/host-passes.js';

/** The most rows in which density peaks are sought. Larger data is sampled. */
export const EXACT_PEAK_ROWS = 50000;
/** The share of the data that lies within the density radius of an average row. */
const NEIGHBOURS = 0.02;
/** Centers keep the diameter over this times the number of clusters between them. */
const SPACING = 2;
/** The neighbours of an average row from which on a row without any is an outlier, and so no peak. */
const MANY_NEIGHBOURS = 10;
/** The most rows among whose pairs the density radius is found. A doubling of its square has `STEPS` steps. */
const RADIUS_ROWS = 2048;
const RADIUS_WORK = 2 ** 28;
const STEPS = 1024;
const OCTAVES = 64;

/** The rows, from the most to the least likely center. */
export interface DensityPeaks {
  sample: Sample;
  order: number[];
  /** The kernel distance 2 − 2 exp(−D / 2σ²). */
  kernelDistance(squared: number): number;
  diameter: number;
}

export async function findPeaks(
  sample: Sample,
  spread: number,
  sigma: number,
  execution: Execution,
): Promise<DensityPeaks> {
  const { rows, weights } = sample;
  const kernelDistance = (squared: number): number => -2 * Math.expm1(-squared / (2 * sigma ** 2));
  const all = Array.from({ length: rows }, (_, row) => row);
  const reach = densityRadius(sample, spread);
  const densities = await withRows(sample, rows, execution, (session) =>
    reducePairs(session, 'within', sample, all, (row) => [weights[row], reach]),
  );
  // The sort is stable, so among equal densities the earlier row is the denser.
  const byDensity = all.toSorted((a, b) => densities[b] - densities[a]);
  const ranks = new Float64Array(rows);
  for (const [place, row] of byDensity.entries()) ranks[row] = rows - place;
  const toDenser = await withRows({ ...sample, weights: ranks }, rows, execution, (session, weightUnit) =>
    reducePairs(session, 'denser', sample, all, (row) => [ranks[row] / weightUnit]),
  );
  const usual = sum(densities.map((density, row) => density * weights[row])) / sum(weights);
  const isOutlier = (row: number): boolean =>
    densities[row] < 1.001 * weights[row] && densities[row] < usual / MANY_NEIGHBOURS;
  const regular = all.filter((row) => !isOutlier(row));
  // The farthest row from the farthest row, a few times over, is the diameter or very near it.
  const hops = [farthest(sample, regular, byDensity[0])];
  while (hops.length < 4) hops.push(farthest(sample, regular, hops[hops.length - 1].row));
  const scores = toDenser.map((distance, row) =>
    isOutlier(row) ? 0 : densities[row] * kernelDistance(distance < NO_DISTANCE ? distance : hops[0].squared),
  );
  return {
    sample,
    order: byDensity.sort((a, b) => scores[b] - scores[a]),
    kernelDistance,
    diameter: kernelDistance(hops[3].squared),
  };
}

/** The best peaks that keep their distance from each other. The distance is halved until there are enough. */
export function pickPeaks({ sample, order, kernelDistance, diameter }: DensityPeaks, clusters: number): Float64Array {
  const { features, values } = sample;
  const centers = new Float64Array(clusters * features);
  for (let least = diameter / (SPACING * clusters); ; least = least > 1e-12 * diameter ? least / 2 : 0) {
    const chosen: number[] = [];
    for (const row of order) {
      if (chosen.some((other) => kernelDistance(squaredDistance(values, row, values, other, features)) <= least))
        continue;
      centers.set(values.subarray(row * features, (row + 1) * features), chosen.length * features);
      if (chosen.push(row) === clusters) return centers;
    }
    if (least === 0) return centers;
  }
}

function farthest(
  { features, values }: Sample,
  among: readonly number[],
  from: number,
): { row: number; squared: number } {
  let found = { row: from, squared: 0 };
  for (const row of among) {
    const squared = squaredDistance(values, row, values, from, features);
    if (squared > found.squared) found = { row, squared };
  }
  return found;
}

/**
 * The squared radius that holds the share `NEIGHBOURS` of all pairs.
 * It is a step of a fixed scale, and not the distance of some pair, on which back ends could round differently.
 */
function densityRadius({ rows, features, values, weights }: Sample, spread: number): number {
  const stride = Math.ceil(rows / Math.min(RADIUS_ROWS, Math.sqrt(RADIUS_WORK / features)));
  const smallest = Math.PI * spread ** 2 * 2 ** (-0.75 * OCTAVES);
  const pairs = new Float64Array(STEPS * OCTAVES);
  for (let a = 0; a < rows; a += stride) {
    for (let b = a; b < rows; b += stride) {
      const step = Math.ceil(STEPS * Math.log2(squaredDistance(values, a, values, b, features) / smallest));
      pairs[step > 0 ? Math.min(step, pairs.length - 1) : 0] += (a === b ? 1 : 2) * weights[a] * weights[b];
    }
  }
  let missing = NEIGHBOURS * sum(pairs);
  const step = pairs.findIndex((weight) => {
    missing -= weight;
    return missing <= 0;
  });
  return smallest * 2 ** (step / STEPS);
}
