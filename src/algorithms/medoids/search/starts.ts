/** The starts of a search, and the best of several. */

import type { Dataset } from '../../../data/dataset.js';
import { argmin } from '../../../math/arrays.js';
import { drawWeighted, type Random } from '../../../math/random.js';
import { distancesOfAll, type Measurer } from '../distances/measurer.js';
import type { MetricSpec } from '../model/state.js';
import type { Runs, Solution } from './runs.js';
import { partOf, type Square } from './square.js';
import { Swaps } from './swaps.js';

/** The rows on which the starts compete: at least, and for each cluster. */
const TRIAL_ROWS = { least: 1000, perCluster: 10 };

export interface StartPlan {
  restarts: number;
  /** Whether a row far from the medoids so far is the likelier to become one, as in k-means++. */
  spreads: boolean;
  random: Random;
}

function drawStart(
  { size, values, weights, isEligible }: Square,
  clusters: number,
  { spreads, random }: StartPlan,
): number[] {
  const free = weights.map((weight, row) => (isEligible[row] ? weight : 0));
  const near = new Float64Array(size).fill(Number.POSITIVE_INFINITY);
  const medoids: number[] = [];
  while (medoids.length < clusters) {
    const chances = spreads && medoids.length > 0 ? free.map((weight, row) => weight * near[row]) : free;
    // Where all rows that are left lie on medoids, any will do.
    const pool =
      [chances, free].find((own) => own.some(Boolean)) ?? free.map((_, row) => Number(!medoids.includes(row)));
    const medoid = drawWeighted(pool, random);
    medoids.push(medoid);
    free[medoid] = 0;
    for (let row = 0; row < size; row++) near[row] = Math.min(near[row], values[medoid * size + row]);
  }
  return medoids;
}

/** k-medoids of a square. The starts compete on a part of a large one, and the best goes on with all of it. */
export async function bestSwaps(square: Square, clusters: number, plan: StartPlan, runs: Runs): Promise<Solution> {
  const rows = Math.max(TRIAL_ROWS.least, TRIAL_ROWS.perCluster * clusters);
  const part = square.size > 2 * rows ? partOf(square, rows, plan.random) : square;
  let best = await runs.iterate(new Swaps(part, drawStart(part, clusters, plan)));
  for (let start = 1; start < plan.restarts; start++) {
    const found = await runs.iterate(new Swaps(part, drawStart(part, clusters, plan)));
    if (found.objective < best.objective) best = found;
  }
  if (part === square) return best;
  return runs.iterate(
    new Swaps(
      square,
      best.medoids.map((medoid) => part.positions[medoid]),
    ),
  );
}

/** The row with weight that is nearest to each of some given centers. No two get the same row. */
export async function rowsNearest(
  measurer: Measurer,
  { name }: MetricSpec,
  dataset: Dataset,
  centers: Float64Array,
): Promise<number[]> {
  const { features } = dataset;
  const clusters = centers.length / features;
  /** Each center's nearest rows so far, the nearest first. With one for each cluster, one is sure to be free. */
  const lists = Array.from({ length: clusters }, (): { row: number; distance: number }[] => []);
  function offer(distances: ArrayLike<number>, first: number, weights: Float64Array): void {
    for (let at = 0; at < distances.length; at++) {
      const list = lists[at % clusters];
      const row = Math.floor(at / clusters);
      if (weights[row] === 0 || distances[at] >= list[clusters - 1]?.distance) continue;
      list.splice(list.findLastIndex(({ distance }) => distance <= distances[at]) + 1, 0, {
        row: first + row,
        distance: distances[at],
      });
      list.length = Math.min(list.length, clusters);
    }
  }
  // A center among given distances is a row of the matrix. It is 0 in its own column.
  const positions =
    name === 'precomputed' ? lists.map((_, i) => argmin(centers.subarray(i * features, (i + 1) * features))) : [];
  const targets = { positions, points: { rows: clusters, features, values: centers } };
  for await (const { first, weights, distances } of distancesOfAll(measurer, dataset, targets))
    offer(distances, first, weights);
  const taken = new Set<number>();
  for (const list of lists) taken.add(list.find(({ row }) => !taken.has(row))?.row as number);
  return [...taken];
}
