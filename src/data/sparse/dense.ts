/** Sparse rows as dense ones, for the work that needs those. */

import { InputError } from '../../errors.js';
import { type Phrase, phrase } from '../../phrase.js';
import { count } from '../../text.js';
import { chunkRows, MAX_FEATURES, type Matrix, type RowSource, type SparseMatrix } from '../matrix.js';
import { toCsr } from './check.js';
import type { Csr } from './csr.js';

/** Writes some rows into a dense matrix, from its column `left` on. */
export function spreadRows({ indptr, indices, data }: Csr, first: number, into: Matrix, left: number = 0): void {
  into.data.fill(0);
  for (let row = 0; row < into.rows; row++)
    for (let at = indptr[first + row]; at < indptr[first + row + 1]; at++)
      into.data[row * into.cols + left + indices[at]] = data[at];
}

/** The rows as dense ones, of which only a few exist at once. With `marksEmpty`, a row without cells is missing. */
export function* denseChunks(matrix: Csr, marksEmpty: boolean = false): Iterable<Matrix> {
  const { indptr, rows, cols } = matrix;
  const step = chunkRows(cols);
  const values = new Float64Array(Math.min(step, rows) * cols);
  for (let first = 0; first < rows; first += step) {
    const size = Math.min(step, rows - first);
    const chunk = { data: values.subarray(0, size * cols), rows: size, cols };
    spreadRows(matrix, first, chunk);
    for (let row = 0; marksEmpty && row < size; row++)
      if (indptr[first + row] === indptr[first + row + 1]) values.fill(Number.NaN, row * cols, (row + 1) * cols);
    yield chunk;
  }
}

/** Refuses sparse rows that are too wide to be made dense. `need` says what needs that, and what to do instead. */
export function checkNarrow(cols: number, need: string | Phrase = 'this call needs dense ones.'): void {
  if (cols <= MAX_FEATURES) return;
  const message = phrase`The sparse rows have ${count(cols, 'feature')}, but ${need} Dense rows have at most ${MAX_FEATURES} features: for those, keep the commonest, or reduce them.`;
  throw new InputError('too-many-features', message);
}

/** A caller's matrix as a source of dense rows, of which so many columns are `used`. */
export function denseSource(given: SparseMatrix, used: number = given.cols): RowSource {
  const matrix = toCsr(given);
  checkNarrow(used);
  return { features: matrix.features, rows: matrix.rows, fast: true, chunks: () => denseChunks(matrix) };
}
