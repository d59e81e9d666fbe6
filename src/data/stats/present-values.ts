/** The statistics of incomplete rows, on the host. */

import type { Matrix } from '../matrix.js';
import { RunningMoments } from './running-moments.js';

export function addPresent(moments: RunningMoments, { data, rows, cols }: Matrix, weights: Float64Array): void {
  for (let col = 0; col < cols; col++) {
    let total = 0;
    let pivot = 0;
    let first = 0;
    let second = 0;
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let row = 0; row < rows; row++) {
      const value = data[row * cols + col];
      if (weights[row] === 0 || Number.isNaN(value)) continue;
      if (total === 0) pivot = value;
      total += weights[row];
      first += weights[row] * (value - pivot);
      second += weights[row] * (value - pivot) ** 2;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    moments.addColumn(col, total, pivot, first / total, second - first * (first / total), low, high);
  }
}

export { RunningMoments };
