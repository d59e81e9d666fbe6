/** Explicit coordinates in a kernel's feature space, by a pivoted Cholesky factorisation that stops early. */

import type { Points } from '../../../math/arrays.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';

export interface Factor {
  /** The rows whose images span the coordinates. */
  pivots: number[];
  /** Each row's coordinates. Their dot products are the kernel's values, but for what lies outside that span. */
  coordinates: Points;
  /** Each row's squared distance from the span. */
  residuals: Float64Array;
}

/** Factorises a kernel matrix up to the rank `most`. `choose` picks each pivot by the residuals, or −1 to stop. */
export async function factorise(
  rows: number,
  kernelValue: (row: number, other: number) => number,
  most: number,
  choose: (residuals: Float64Array) => number,
  checkCancelled: CancellationCheck,
): Promise<Factor> {
  const room = Math.min(most, rows);
  const factor = new Float64Array(rows * room);
  const residuals = Float64Array.from({ length: rows }, (_, row) => kernelValue(row, row));
  const pivots: number[] = [];
  for (let pivot = choose(residuals); pivot >= 0 && pivots.length < room; pivot = choose(residuals)) {
    const rank = pivots.length;
    const length = Math.sqrt(residuals[pivot]);
    for (let row = 0; row < rows; row++) {
      if (residuals[row] === 0) continue;
      let rest = kernelValue(row, pivot);
      for (let k = 0; k < rank; k++) rest -= factor[row * room + k] * factor[pivot * room + k];
      factor[row * room + rank] = rest / length;
      residuals[row] = Math.max(0, residuals[row] - (rest / length) ** 2);
    }
    residuals[pivot] = 0;
    pivots.push(pivot);
    await checkCancelled();
  }
  const features = Math.max(1, pivots.length);
  for (let row = 1; row < rows; row++) factor.copyWithin(row * features, row * room, row * room + features);
  return { pivots, coordinates: { rows, features, values: factor.subarray(0, rows * features) }, residuals };
}

/** Solves L Lᵀ x = b in place. The rows of the lower triangle L are the coordinates of the pivots. */
export function solve({ rows, features, values }: Points, vector: Float64Array): void {
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < row; k++) vector[row] -= values[row * features + k] * vector[k];
    vector[row] /= values[row * features + row];
  }
  for (let row = rows - 1; row >= 0; row--) {
    vector[row] /= values[row * features + row];
    for (let k = 0; k < row; k++) vector[k] -= values[row * features + k] * vector[row];
  }
}

/**
 * Estimates the condition of a Cholesky factor L: the length of its first row over its least singular value, by
 * inverse iteration.
 */
export function conditionOf(triangle: Points): number {
  const vector = Float64Array.from({ length: triangle.rows }, (_, row) => Math.sin(row + 1));
  let length = 0;
  for (let step = 0; step < 8 && triangle.rows > 0; step++) {
    solve(triangle, vector);
    length = Math.hypot(...vector);
    for (let row = 0; row < vector.length; row++) vector[row] /= length;
  }
  return (triangle.values[0] ?? 0) * Math.sqrt(length);
}
