/** Sparse rows: their checks, and their reading as dense ones. */

import { InputError } from '../errors.js';
import { phrase, rowName } from '../phrase.js';
import { count, show } from '../text.js';
import { chunkRows, MAX_FEATURES, type Matrix, type RowSource, type SparseMatrix } from './matrix.js';

/** Refuses a matrix whose parts do not suit each other, or that has a bad index. */
export function checkSparse({ indptr, indices, data, rows, cols }: SparseMatrix): void {
  const refuse = (fault: string): never => {
    throw new InputError('invalid-data', `A sparse matrix needs ${fault}.`);
  };
  if (![rows, cols].every((side) => Number.isSafeInteger(side) && side >= 0))
    refuse(`whole numbers as rows and cols, but they are ${show(rows)} and ${show(cols)}`);
  if (indptr?.length !== rows + 1)
    refuse(
      `${count(rows + 1, 'value')} in indptr for its ${count(rows, 'row')}, but it has ${indptr?.length ?? 'none'}`,
    );
  if (!(indices?.length >= indptr[rows] && data?.length === indices.length && Number(indptr[0]) === 0))
    refuse(
      `an indptr from 0 to the length of indices and of data, but it goes from ${indptr[0]} to ${indptr[rows]}, and they have ${indices?.length} and ${data?.length}`,
    );
  for (let row = 0; row < rows; row++) {
    const end = Number(indptr[row + 1]);
    if (!(Number.isInteger(end) && end >= indptr[row] && end <= indptr[rows]))
      throw new InputError(
        'invalid-data',
        phrase`${rowName(row)} runs from ${String(indptr[row])} to ${end} in indptr, which must rise in whole numbers.`,
        { row },
      );
    for (let at = Number(indptr[row]); at < end; at++) {
      const col = indices[at];
      if (typeof col === 'bigint' || Number.isInteger(col) ? col >= 0 && col < cols : false) continue;
      const message = phrase`${rowName(row)} has the index ${show(col)}, but the ${count(cols, 'column')} count from 0.`;
      throw new InputError('invalid-data', message, { row });
    }
  }
}

/** Writes some rows into a dense matrix, from its column `left` on. The values of a repeated index add up. */
export function spreadRows(
  { indptr, indices, data }: SparseMatrix,
  first: number,
  into: Matrix,
  left: number = 0,
): void {
  into.data.fill(0);
  for (let row = 0; row < into.rows; row++)
    for (let at = Number(indptr[first + row]), end = Number(indptr[first + row + 1]); at < end; at++)
      into.data[row * into.cols + left + Number(indices[at])] += Number(data[at] ?? Number.NaN);
}

/** The rows as dense ones, of which only a few exist at once. */
export function denseSource(matrix: SparseMatrix): RowSource {
  checkSparse(matrix);
  const { rows, cols } = matrix;
  if (cols > MAX_FEATURES) {
    const message = `The sparse rows have ${count(cols, 'feature')}, but they are clustered as dense ones, whose limit is ${MAX_FEATURES}. Keep the commonest features, or reduce them.`;
    throw new InputError('too-many-features', message);
  }
  function* chunks(): Iterable<Matrix> {
    const step = chunkRows(cols);
    const values = new Float64Array(step * cols);
    for (let first = 0; first < rows; first += step) {
      const size = Math.min(step, rows - first);
      const chunk = { data: values.subarray(0, size * cols), rows: size, cols };
      spreadRows(matrix, first, chunk);
      yield chunk;
    }
  }
  return { rows, fast: true, chunks };
}

/** Cells in any order, each by its row and its column, which count from 0. */
interface Triples {
  rows: ArrayLike<number>;
  cols: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** Sorts cells by their rows, which must be in range. */
export function fromTriples(cells: Triples, rows: number, cols: number): SparseMatrix {
  const { length } = cells.values;
  const indptr = new Uint32Array(rows + 1);
  for (let at = 0; at < length; at++) indptr[cells.rows[at] + 1]++;
  for (let row = 0; row < rows; row++) indptr[row + 1] += indptr[row];
  const next = indptr.slice();
  const indices = new Float64Array(length);
  const data = new Float64Array(length);
  for (let at = 0; at < length; at++) {
    indices[next[cells.rows[at]]] = cells.cols[at];
    data[next[cells.rows[at]]++] = cells.values[at];
  }
  return { indptr, indices, data, rows, cols };
}
