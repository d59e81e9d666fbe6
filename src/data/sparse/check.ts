/** A caller's sparse matrix, checked and in typed arrays. */

import { InputError } from '../../errors.js';
import { phrase, rowName } from '../../phrase.js';
import { count, show } from '../../text.js';
import type { SparseMatrix } from '../matrix.js';
import { type Csr, CsrBuilder } from './csr.js';

export const MAX_SPARSE_FEATURES: number = 2 ** 20;

function checkSizes({ indptr, indices, data, rows, cols, features }: SparseMatrix): void {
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
  if (features && !(features.length === cols && features.every?.((name) => typeof name === 'string')))
    refuse(`a name in features for each of its ${count(cols, 'column')}, but it has ${show(features)}`);
  if (cols === 0 && rows > 0) throw new InputError('no-features', 'The sparse matrix has no columns.');
}

/** Refuses a bad index by its row, and says whether any index is repeated within a row. */
function checkIndices({ indptr, indices, rows, cols }: SparseMatrix): boolean {
  const lastRows = new Int32Array(cols).fill(-1);
  let hasRepeats = false;
  for (let row = 0; row < rows; row++) {
    const end = Number(indptr[row + 1]);
    if (!(Number.isInteger(end) && end >= indptr[row] && end <= indptr[rows]))
      throw new InputError(
        'invalid-data',
        phrase`${rowName(row)} runs from ${String(indptr[row])} to ${end} in indptr, which must rise in whole numbers.`,
        { row },
      );
    for (let at = Number(indptr[row]); at < end; at++) {
      const given = indices[at];
      const col = typeof given === 'bigint' ? Number(given) : given;
      if (!(Number.isInteger(col) && col >= 0 && col < cols)) {
        const message = phrase`${rowName(row)} has the index ${show(col)}, but the ${count(cols, 'column')} count from 0.`;
        throw new InputError('invalid-data', message, { row });
      }
      if (lastRows[col] === row) hasRepeats = true;
      lastRows[col] = row;
    }
  }
  return hasRepeats;
}

/** Whatever is neither a number nor a boolean is missing. */
function numberOf(value: unknown): number {
  return typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean'
    ? Number(value)
    : Number.NaN;
}

function withoutRepeats({ indptr, indices, data, rows, cols }: SparseMatrix): Csr {
  const merged = new CsrBuilder(Number(indptr[rows]));
  const places = new Float64Array(cols).fill(-1);
  for (let row = 0; row < rows; row++) {
    const start = merged.length;
    for (let at = Number(indptr[row]), end = Number(indptr[row + 1]); at < end; at++) {
      const col = Number(indices[at]);
      if (places[col] >= start) merged.data[places[col]] += numberOf(data[at]);
      else {
        places[col] = merged.length;
        merged.add(col, numberOf(data[at]));
      }
    }
    merged.endRow();
  }
  return merged.build(cols);
}

/** Checks a matrix, and adds up the values of repeated indices. Arrays that already suit are not copied. */
export function toCsr(matrix: SparseMatrix, mostCols: number = MAX_SPARSE_FEATURES): Csr {
  checkSizes(matrix);
  const { indptr, indices, data, rows, cols, features } = matrix;
  if (cols > mostCols) {
    const message = `The sparse rows have ${count(cols, 'feature')}; the limit is ${mostCols}. Keep the commonest ones, or hash them into fewer.`;
    throw new InputError('too-many-features', message);
  }
  const hasRepeats = checkIndices(matrix);
  const hasWholes = indices instanceof Int32Array || indices instanceof Uint32Array;
  if (hasRepeats || !hasWholes || !(data instanceof Float32Array || data instanceof Float64Array))
    return { ...withoutRepeats(matrix), features };
  const starts = new Uint32Array(rows + 1).map((_, row) => Number(indptr[row]));
  const columns = new Int32Array(indices.buffer, indices.byteOffset, starts[rows]);
  return { indptr: starts, indices: columns, data: data.subarray(0, starts[rows]), rows, cols, features };
}
