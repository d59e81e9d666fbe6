/** The rows that are denser than all their orthant neighbours (Köse and Hocaoğlu 2022, algorithm 2). */

import type { Sample } from '../../../data/points.js';
import type { Execution } from '../../../engine/select.js';
import { cholesky, logVolume } from '../../../math/symmetric.js';
import { withOrthants } from './orthants.js';

/** The most neighbours in memory at once. */
const CHUNK_CELLS = 2 ** 20;
/** Densities whose logarithms are this near are equal, and then the earlier row is the denser. */
const TIE = 1e-6;

/** The logarithm of a row's density: ln(|R| / √det H), where H is the neighbours' mean outer product about the row. */
function logDensity(
  { features, values, weights }: Sample,
  row: number,
  neighbours: Int32Array,
  bandwidth: Float64Array,
): number {
  bandwidth.fill(0);
  let mass = 0;
  let trace = 0;
  for (const other of neighbours) {
    if (other < 0) continue;
    mass += weights[other];
    for (let j = 0; j < features; j++) {
      const difference = weights[other] * (values[other * features + j] - values[row * features + j]);
      for (let k = 0; k <= j; k++)
        bandwidth[j * features + k] += difference * (values[other * features + k] - values[row * features + k]);
    }
  }
  for (let j = 0; j < features; j++) trace += bandwidth[j * features + j];
  // Neighbours that lie in a plane are given a little thickness.
  for (let j = 0; j < features; j++) bandwidth[j * features + j] += 1e-8 * trace;
  cholesky(bandwidth, features, bandwidth);
  return (1 + features / 2) * Math.log(mass) - logVolume(bandwidth, features);
}

/**
 * The rows that are peaks of the density. The points must differ from each other. Neighbours are not kept, so those of
 * the few likely peaks are found twice.
 */
export async function orthantPeaks(points: Sample, k: number, execution: Execution): Promise<number[]> {
  const { rows, features } = points;
  if (rows === 1) return [0];
  const width = k << features;
  const densities = new Float64Array(rows).fill(Number.NEGATIVE_INFINITY);
  const isTop = (row: number, neighbours: Int32Array): boolean =>
    neighbours.every((other) => other < 0 || densities[row] > densities[other] + (other < row ? TIE : -TIE));
  return withOrthants(points, k, execution, async (orthants) => {
    const each = async (
      queries: readonly number[],
      visit: (row: number, neighbours: Int32Array) => void,
    ): Promise<void> => {
      const step = Math.ceil(CHUNK_CELLS / width);
      for (let first = 0; first < queries.length; first += step) {
        const chunk = queries.slice(first, first + step);
        const found = await orthants(chunk);
        for (const [at, row] of chunk.entries()) visit(row, found.subarray(at * width, (at + 1) * width));
      }
    };
    const likely: number[] = [];
    const peaks: number[] = [];
    const bandwidth = new Float64Array(features * features);
    await each([...densities.keys()], (row, neighbours) => {
      densities[row] = logDensity(points, row, neighbours, bandwidth);
      if (isTop(row, neighbours)) likely.push(row);
    });
    const taken = new Uint8Array(rows);
    await each(likely, (row, neighbours) => {
      if (taken[row] || !isTop(row, neighbours)) return;
      peaks.push(row);
      for (const other of neighbours) if (other >= 0) taken[other] = 1;
    });
    return peaks.length > 0 ? peaks : [0];
  });
}
