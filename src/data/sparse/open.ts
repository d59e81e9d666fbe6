/** Opens sparse rows or documents for one call, in the features that it asks for. */

import { InputError } from '../../errors.js';
import { count } from '../../text.js';
import type { Data, SparseMatrix } from '../matrix.js';
import { findColumn } from '../sources/cells.js';
import type { Reading } from '../sources/reading.js';
import { readDocuments } from '../text/documents.js';
import { withLogPositions } from '../transforms/log.js';
import { MAX_SPARSE_FEATURES, toCsr } from './check.js';
import { type Csr, takeColumns } from './csr.js';
import { SparseReader } from './reader.js';

function withColumns(matrix: Csr, { features, positional, fixed }: Reading): Csr {
  if (!features || (!matrix.features && (positional || fixed))) return matrix;
  const names = matrix.features ?? [];
  if (features === names) return matrix;
  const places = new Map(names.map((name, col) => [name, col]));
  const picks = features.map((name) => places.get(name) ?? findColumn(name, names));
  return { ...takeColumns(matrix, picks), features };
}

/** Null if the data is neither a sparse matrix nor read as documents. A vocabulary has up to `mostWords`. */
export async function openSparse(
  data: Data,
  reading: Reading,
  mostWords: number = MAX_SPARSE_FEATURES,
): Promise<SparseReader | null> {
  const documents = await readDocuments(data, reading, mostWords);
  if (documents || !Object(data).indptr) return documents;
  const matrix = withColumns(toCsr(data as SparseMatrix), reading);
  const { width = matrix.cols } = reading.fixed ?? {};
  if (matrix.cols !== width) {
    const message = `The rows have ${count(matrix.cols, 'feature')}, but the model has ${count(width, 'feature')}. Pass the same ones.`;
    throw new InputError('feature-mismatch', message);
  }
  const names = matrix.features ?? null;
  const transforms = withLogPositions(reading.transforms, names, []);
  return new SparseReader(matrix, { names, transforms, encoding: [], codebook: null });
}
