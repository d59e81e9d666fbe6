/** Points and directions in two or three features. */

import { dot, type Points, squaredDistance } from './arrays.js';
import { type Eigensystem, eigen } from './symmetric.js';

export type Vector = number[];

/** The vector a + factor · b. */
export function addScaled(a: Readonly<Vector>, factor: number, b: Readonly<Vector>): Vector {
  return a.map((value, j) => value + factor * b[j]);
}

export function distanceBetween(a: Readonly<Vector>, b: Readonly<Vector>): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += (a[j] - b[j]) ** 2;
  return Math.sqrt(sum);
}

export function normalised(vector: Readonly<Vector>): Vector {
  const length = Math.sqrt(dot(vector, vector)) || 1;
  return vector.map((value) => value / length);
}

export function pointAt({ features, values }: Points, row: number): Vector {
  const at = row * features;
  return features === 2 ? [values[at], values[at + 1]] : [values[at], values[at + 1], values[at + 2]];
}

/** The mean of some points, and the axes of their covariance. */
export function principalAxes(points: readonly Vector[]): Eigensystem & { mean: Vector } {
  const size = points[0].length;
  const mean = points[0].map(() => 0);
  const covariance = new Float64Array(size * size);
  for (const point of points) for (let j = 0; j < size; j++) mean[j] += point[j] / points.length;
  for (const point of points) {
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < size; k++)
        covariance[j * size + k] += ((point[j] - mean[j]) * (point[k] - mean[k])) / points.length;
    }
  }
  const { values, axes } = eigen(covariance);
  return { mean, values: values.map((value) => Math.max(0, value)), axes };
}

export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

/** At most `most` of the items, evenly spaced. */
export function subsample<Item>(items: readonly Item[], most: number): Item[] {
  const step = Math.ceil(items.length / most);
  return items.filter((_, at) => at % step === 0);
}

export function distanceToSegment(point: Readonly<Vector>, from: Readonly<Vector>, to: Readonly<Vector>): number {
  let reach = 0;
  let squared = 0;
  for (let j = 0; j < point.length; j++) {
    reach += (point[j] - from[j]) * (to[j] - from[j]);
    squared += (to[j] - from[j]) ** 2;
  }
  const share = Math.min(1, Math.max(0, reach / (squared || 1)));
  let rest = 0;
  for (let j = 0; j < point.length; j++) rest += (point[j] - from[j] - share * (to[j] - from[j])) ** 2;
  return Math.sqrt(rest);
}

/** The rows at which `medianNeighbourDistance` looks. */
const PROBES = 64;

/** The median, over a few evenly spaced rows, of the squared distance from the nearest different one. */
export function medianNeighbourDistance({ rows, features, values }: Points): number {
  const probes = Math.min(rows, PROBES);
  const distances = Float64Array.from({ length: probes }, (_, at) => {
    const probe = Math.floor((at * rows) / probes);
    let nearest = Number.POSITIVE_INFINITY;
    for (let row = 0; row < rows; row++)
      nearest = Math.min(nearest, squaredDistance(values, row, values, probe, features, nearest) || nearest);
    return nearest;
  });
  return median(distances);
}
