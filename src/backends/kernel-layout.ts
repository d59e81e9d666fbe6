/**
 * The f32 layouts of a kernel product. Its rows lie in tiles, like those of any pass. Its targets are records in quads,
 * like prototypes: the features, or else the target's column in a kept matrix, and then the coefficients.
 */

import type { SparseCoefficients } from '../engine/kernel-product.js';
import type { Points } from '../math/arrays.js';
import { slot } from './layout.js';

/** The least coefficient that is kept. Smaller ones give subnormal products, on which processors crawl. */
export const LEAST_COEFFICIENT = 2 ** -60;

/** Fills `into`, which is whole tiles of `height` rows, from the row `first` on. */
export function packPoints(
  { rows, features, values }: Points,
  first: number,
  height: number,
  into: Float32Array,
): void {
  const count = Math.min(rows - first, into.length / features);
  into.fill(0, Math.floor(count / height) * height * features);
  for (let row = 0; row < count; row++) {
    const at = Math.floor(row / height) * height * features + (row % height);
    for (let j = 0; j < features; j++) into[at + j * height] = values[(first + row) * features + j];
  }
}

/** Fills `into`, which is whole quads, from the term `first` on. `targets` is null where the kernel is looked up. */
export function packTargets(
  targets: Points | null,
  terms: SparseCoefficients,
  first: number,
  into: Float32Array,
): void {
  const { indices, columns, coefficients } = terms;
  const features = targets?.features ?? 1;
  const fields = features + columns;
  const count = Math.min(indices.length - first, into.length / fields);
  into.fill(0, (count >> 2) * 4 * fields);
  for (let term = 0; term < count; term++) {
    const index = indices[first + term];
    const at = slot(term, 0, fields);
    for (let j = 0; j < features; j++) into[at + 4 * j] = targets ? targets.values[index * features + j] : index;
    for (let column = 0; column < columns; column++) {
      const coefficient = coefficients[(first + term) * columns + column];
      into[at + 4 * (features + column)] = Math.abs(coefficient) < LEAST_COEFFICIENT ? 0 : coefficient;
    }
  }
}

/** Copies results from `[tile][column][row]` to all of `into`, as rows × columns. */
export function unpackResults(tiles: ArrayLike<number>, height: number, columns: number, into: Float64Array): void {
  for (let row = 0; row < into.length / columns; row++) {
    const at = Math.floor(row / height) * height * columns + (row % height);
    for (let column = 0; column < columns; column++) into[row * columns + column] = tiles[at + column * height];
  }
}

/** What one kernel value and its terms cost, in units of one feature of a distance. */
export function pairWork(features: number, columns: number): number {
  return features + columns + 8;
}
