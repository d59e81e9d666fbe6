/** The way in for data that may stay sparse. */

import type { Data, SparseMatrix } from '../../data/matrix.js';
import type { Reading } from '../../data/sources/reading.js';
import { checkNarrow } from '../../data/sparse/dense.js';
import { openSparse } from '../../data/sparse/open.js';
import type { SparseReader } from '../../data/sparse/reader.js';
import type { Call, MeasuredRows, MeasureRequest, RowTraits, RowUse } from '../rows.js';
import { isCheapWhenDense, whyDense } from './choice.js';
import { SparseRows } from './sparse-rows.js';

/** The reader of a sparse matrix or of documents, or null if the rows are to be dense. Refuses those that cannot be. */
export async function keptSparse(data: Data, reading: Reading, use: RowUse): Promise<SparseReader | null> {
  const need = whyDense(use);
  if (need) {
    const { indptr, cols = 0 } = Object(data) as Partial<SparseMatrix>;
    checkNarrow(reading.fixed?.width ?? reading.features?.length ?? (indptr ? cols : 0), need);
    return null;
  }
  const reader = await openSparse(data, reading);
  return reader && !isCheapWhenDense(reader.matrix) ? reader : null;
}

export async function measureIfSparse(
  data: Data,
  traits: RowTraits,
  request: MeasureRequest,
  call: Call,
): Promise<MeasuredRows | null> {
  const reader = request.use && (await keptSparse(data, request.reading, request.use));
  return reader ? new SparseRows(reader, { ...traits, isSparse: true }).measure(request, call) : null;
}
