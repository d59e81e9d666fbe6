/** Round clusters of any sizes, as large matrices. The tests use them too. */
import { createRandom } from '../../src/math/random.js';
import { normal } from './generated.js';

export interface Blobs {
  matrix: { data: Float32Array; rows: number; cols: number };
  truth: Int32Array;
  centers: number[][];
}

/** So many centers, uniform within ± `reach`. */
export function randomCenters(count: number, features: number, reach: number, seed: number): number[][] {
  const random = createRandom(~seed);
  return Array.from({ length: count }, () => Array.from({ length: features }, () => reach * (2 * random() - 1)));
}

/** So many centers on a grid in the plane, row by row. */
export function gridCenters(count: number, width: number, step: number): number[][] {
  return Array.from({ length: count }, (_, at) => [step * (at % width), step * Math.floor(at / width)]);
}

/** Gaussian rows around some centers, in a random order. */
export function blobsAround(
  centers: number[][],
  sizeOf: (cluster: number) => number,
  deviation: number,
  seed: number,
): Blobs {
  const random = createRandom(seed);
  const truth = Int32Array.from(centers.flatMap((_, cluster) => new Array(sizeOf(cluster)).fill(cluster)));
  for (let row = truth.length - 1; row > 0; row--) {
    const other = Math.floor(random() * (row + 1));
    [truth[row], truth[other]] = [truth[other], truth[row]];
  }
  const cols = centers[0].length;
  const data = new Float32Array(truth.length * cols);
  for (let at = 0; at < data.length; at++)
    data[at] = centers[truth[Math.floor(at / cols)]][at % cols] + deviation * normal(random);
  return { matrix: { data, rows: truth.length, cols }, truth, centers };
}

/** The weighted sum of squared distances from each row to the mean of the rows with its label. */
export function partitionError(
  { data, rows, cols }: Blobs['matrix'],
  labels: Int32Array,
  weights?: ArrayLike<number>,
): number {
  const clusters = labels.reduce((most, label) => Math.max(most, label + 1), 0);
  const masses = new Float64Array(clusters);
  const sums = new Float64Array(clusters * cols);
  for (let row = 0; row < rows; row++) {
    masses[labels[row]] += weights?.[row] ?? 1;
    for (let j = 0; j < cols; j++) sums[labels[row] * cols + j] += (weights?.[row] ?? 1) * data[row * cols + j];
  }
  let error = 0;
  for (let row = 0; row < rows; row++) {
    for (let j = 0; j < cols; j++)
      error += (weights?.[row] ?? 1) * (data[row * cols + j] - sums[labels[row] * cols + j] / masses[labels[row]]) ** 2;
  }
  return error;
}
