import type { Points } from '../math/arrays.js';

/**
 * Writes points in tiles of so many, with a line of their values for each feature. The last tile is filled up with
 * copies of the last point.
 */
export function packTiles({ rows, features, values }: Points, lanes: number, into: Float32Array): void {
  for (let place = 0; place < Math.ceil(rows / lanes) * lanes; place++) {
    const from = Math.min(place, rows - 1) * features;
    const start = (place - (place % lanes)) * features + (place % lanes);
    for (let j = 0; j < features; j++) into[start + j * lanes] = values[from + j];
  }
}

/** Closes up rows that are `stride` values apart, in place, to `count` values each. */
export function withoutPadding(values: Float32Array, rows: number, stride: number, count: number): Float32Array {
  for (let row = 1; row < rows && stride > count; row++)
    values.copyWithin(row * count, row * stride, row * stride + count);
  return values.subarray(0, rows * count);
}
