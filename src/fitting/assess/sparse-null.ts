/** Sparse rows that are like some given ones, but whose columns are unrelated. */

import type { Csr } from '../../data/sparse/csr.js';
import { type Random, shuffled } from '../../math/random.js';

/** The rounds of trades. After them, each row has cells of 2 to this many. */
const ROUNDS = 8;

/**
 * Shuffles each column among the rows, but leaves each row its number of cells, since short rows fall into clusters by
 * chance more easily than long ones. Pairs of rows trade their cells, round after round (Strona et al. 2014).
 */
export function shuffledCells(matrix: Csr, random: Random): Csr {
  const { indptr, rows, cols } = matrix;
  const indices = matrix.indices.slice();
  const data = matrix.data.slice();
  /** For each column, its cell in the first row of the latest pair that had one. */
  const places = new Int32Array(cols).fill(-1);
  const free: number[] = [];
  function swap(first: number, second: number): void {
    const col = indices[first];
    const value = data[first];
    indices[first] = indices[second];
    data[first] = data[second];
    indices[second] = col;
    data[second] = value;
  }
  function trade(row: number, other: number): void {
    free.length = 0;
    for (let at = indptr[row]; at < indptr[row + 1]; at++) places[indices[at]] = at;
    for (let at = indptr[other]; at < indptr[other + 1]; at++) {
      const shared = places[indices[at]];
      places[indices[at]] = -1;
      if (shared < 0) free.push(at);
      else if (random() < 0.5) swap(at, shared);
    }
    const others = free.length;
    for (let at = indptr[row]; at < indptr[row + 1]; at++) {
      if (places[indices[at]] >= 0) free.push(at);
      places[indices[at]] = -1;
    }
    for (let at = 0; at < others; at++) swap(free[at], free[at + Math.floor(random() * (free.length - at))]);
  }
  const all = Array.from({ length: rows }, (_, row) => row);
  for (let round = 0; round < ROUNDS; round++) {
    const order = shuffled(all, random);
    for (let at = 1; at < rows; at += 2) trade(order[at - 1], order[at]);
  }
  return { ...matrix, indices, data };
}
