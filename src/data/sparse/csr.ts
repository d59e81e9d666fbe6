/** Matrices in compressed rows, and their parts. */

import { dot } from '../../math/arrays.js';
import type { SparseMatrix } from '../matrix.js';

/** A sparse matrix that has been checked. No index is repeated within a row, but they may be in any order. */
export interface Csr extends SparseMatrix {
  indptr: Uint32Array;
  indices: Int32Array;
  data: Float32Array | Float64Array;
}

/** A copy of a list with about twice its room. */
export function doubled<List extends Int32Array | Float64Array>(list: List, Type: new (length: number) => List): List {
  const larger = new Type(2 * list.length + 1);
  larger.set(list);
  return larger;
}

/** Gathers a matrix, one row after another. */
export class CsrBuilder {
  length: number = 0;
  indices: Int32Array;
  data: Float64Array;
  private readonly ends: number[] = [0];

  constructor(capacity: number = 1024) {
    this.indices = new Int32Array(capacity);
    this.data = new Float64Array(capacity);
  }

  add(col: number, value: number): void {
    if (this.length === this.data.length) {
      this.indices = doubled(this.indices, Int32Array);
      this.data = doubled(this.data, Float64Array);
    }
    this.indices[this.length] = col;
    this.data[this.length++] = value;
  }

  endRow(): void {
    this.ends.push(this.length);
  }

  build(cols: number): Csr {
    const { ends, indices, data, length } = this;
    const arrays = { indices: indices.subarray(0, length), data: data.subarray(0, length) };
    return { indptr: new Uint32Array(ends), ...arrays, rows: ends.length - 1, cols };
  }
}

/** Cells in any order, each by its row and its column, which count from 0 and must be in range. */
interface Triples {
  rows: ArrayLike<number>;
  cols: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** Sorts cells by their rows. A cell that comes twice stays so. */
export function fromTriples(cells: Triples, rows: number, cols: number): Csr {
  const { length } = cells.values;
  const indptr = new Uint32Array(rows + 1);
  for (let at = 0; at < length; at++) indptr[cells.rows[at] + 1]++;
  for (let row = 0; row < rows; row++) indptr[row + 1] += indptr[row];
  const next = indptr.slice();
  const indices = new Int32Array(length);
  const data = cells.values instanceof Float32Array ? new Float32Array(length) : new Float64Array(length);
  for (let at = 0; at < length; at++) {
    const place = next[cells.rows[at]]++;
    indices[place] = cells.cols[at];
    data[place] = cells.values[at];
  }
  return { indptr, indices, data, rows, cols };
}

export function transpose({ indptr, indices, data, rows, cols }: Csr): Csr {
  const owners = new Int32Array(data.length);
  for (let row = 0; row < rows; row++) owners.fill(row, indptr[row], indptr[row + 1]);
  return fromTriples({ rows: indices, cols: owners, values: data }, cols, rows);
}

/** A view of the rows from one up to another. */
export function sliceRows({ indptr, indices, data, cols, features }: Csr, from: number, to: number): Csr {
  const start = indptr[from];
  return {
    indptr: indptr.subarray(from, to + 1).map((place) => place - start),
    indices: indices.subarray(start, indptr[to]),
    data: data.subarray(start, indptr[to]),
    rows: to - from,
    cols,
    features,
  };
}

export function takeRows({ indptr, indices, data, cols, features }: Csr, picks: ArrayLike<number>): Csr {
  let length = 0;
  for (let at = 0; at < picks.length; at++) length += indptr[picks[at] + 1] - indptr[picks[at]];
  const taken = new CsrBuilder(length);
  for (let pick = 0; pick < picks.length; pick++) {
    for (let at = indptr[picks[pick]]; at < indptr[picks[pick] + 1]; at++) taken.add(indices[at], data[at]);
    taken.endRow();
  }
  return { ...taken.build(cols), features };
}

/** The matrix with the columns that `picks` lists. One that is listed as −1 is empty. */
export function takeColumns(matrix: Csr, picks: readonly number[]): Csr {
  const { indptr, indices, data, rows, cols } = matrix;
  if (picks.length === cols && picks.every((col, at) => col === at)) return matrix;
  const places = new Int32Array(cols).fill(-1);
  for (const [place, col] of picks.entries()) if (col >= 0) places[col] = place;
  const taken = new CsrBuilder(data.length);
  for (let row = 0; row < rows; row++) {
    for (let at = indptr[row]; at < indptr[row + 1]; at++)
      if (places[indices[at]] >= 0) taken.add(places[indices[at]], data[at]);
    taken.endRow();
  }
  return taken.build(picks.length);
}

export function cellAt({ indptr, indices, data }: Csr, row: number, col: number): number {
  for (let at = indptr[row]; at < indptr[row + 1]; at++) if (indices[at] === col) return data[at];
  return 0;
}

export function longestRow({ indptr, rows }: Csr): number {
  let longest = 0;
  for (let row = 0; row < rows; row++) longest = Math.max(longest, indptr[row + 1] - indptr[row]);
  return longest;
}

/** Each row's squared length. */
export function squaredLengths({ indptr, data, rows }: Csr): Float64Array {
  const lengths = new Float64Array(rows);
  for (let row = 0; row < rows; row++)
    for (let at = indptr[row]; at < indptr[row + 1]; at++) lengths[row] += data[at] * data[at];
  return lengths;
}

/** Scales each row to length 1, in place. A row of zeros stays. */
export function scaleToUnitLength(matrix: Csr): Csr {
  const { indptr, data } = matrix;
  for (const [row, squared] of squaredLengths(matrix).entries())
    for (let at = indptr[row]; at < indptr[row + 1]; at++) data[at] /= Math.sqrt(squared) || 1;
  return matrix;
}

/** The product of a row and the dense vector that begins at `start`. */
export function rowProduct({ indptr, indices, data }: Csr, row: number, vectors: Float64Array, start: number): number {
  let total = 0;
  for (let at = indptr[row]; at < indptr[row + 1]; at++) total += data[at] * vectors[start + indices[at]];
  return total;
}

/** The squared distances of the rows from a point. `lengths` are the rows' squared lengths. */
export function distancesFrom(point: Float64Array, matrix: Csr, lengths: Float64Array): Float64Array {
  const own = dot(point, point);
  return lengths.map((squared, row) => squared + own - 2 * rowProduct(matrix, row, point, 0));
}

/** Adds a multiple of a row to the dense vector that begins at `start`. */
export function addRow(matrix: Csr, row: number, factor: number, vectors: Float64Array, start: number): void {
  const { indptr, indices, data } = matrix;
  for (let at = indptr[row]; at < indptr[row + 1]; at++) vectors[start + indices[at]] += factor * data[at];
}

/** The weighted means of the rows that have each label, as clusters × columns. Without any weight, a mean is 0. */
export function meansByLabel(matrix: Csr, weights: Float64Array, labels: Int32Array, clusters: number): Float64Array {
  const masses = new Float64Array(clusters);
  for (let row = 0; row < matrix.rows; row++) if (labels[row] >= 0) masses[labels[row]] += weights[row];
  const means = new Float64Array(clusters * matrix.cols);
  for (let row = 0; row < matrix.rows; row++)
    if (labels[row] >= 0 && weights[row] > 0)
      addRow(matrix, row, weights[row] / masses[labels[row]], means, labels[row] * matrix.cols);
  return means;
}
