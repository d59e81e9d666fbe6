/** Opens data for one call: chooses its columns, and readies its transforms. Fits and predictions both come here. */

import { InputError, type Warning } from '../../errors.js';
import { count, list } from '../../text.js';
import { isList } from '../columns/vectors.js';
import type { Data, Matrix, RowSource, SparseMatrix } from '../matrix.js';
import type { EncodedColumn, TransformSpec } from '../schema.js';
import type { Encoder } from '../transforms/encoding.js';
import { missingValuesOf, restoreTransforms, rowTransformOf, withEncoding } from '../transforms/list.js';
import { withLogPositions } from '../transforms/log.js';
import { transformedColumns } from '../transforms/row-transform.js';
import { arrayCells, type Cells } from './cells.js';
import { type ColumnSelection, cellChunks, isArrow, pickCells, toInput } from './input.js';
import { type Input, RowReader } from './reader.js';

/** How one call reads its rows. */
export interface Reading extends Pick<ColumnSelection, 'features' | 'positional' | 'missing' | 'square' | 'codebook'> {
  transforms: readonly TransformSpec[];
  /** The columns as a model has fixed them. Null in a fit, which chooses them. */
  fixed: { width: number; encoding: readonly EncodedColumn[] } | null;
  /** Turns the forms of data that only one family takes into usual ones. */
  adapt?(data: Data, reading: Reading): Promise<Adapted>;
  /** Whether rows are series, which need not have the width of a model's own. */
  anyWidth?: boolean;
  /** Whether `encode: true` came with the metric, so that data without any text is no fault. */
  findsCategories?: boolean;
  /** Whether a row of counts that are all 0 is a missing one, instead of being refused. */
  skipsEmpty?: boolean;
}

export interface Adapted extends Pick<Reading, 'features'> {
  data: Data;
}

/** The columns of numbers, and those of categories if any are encoded. */
interface Columns {
  input: Input;
  encoder: Encoder | null;
}

const loadEncoding = (): Promise<typeof import('../transforms/encoding.js')> => import('../transforms/encoding.js');

/** The rules that choose among named columns load only for data that has those. */
const loadTables = (): Promise<typeof import('./tables.js')> => import('./tables.js');

function readsText({ transforms }: Reading): boolean {
  return transforms.some(({ name }) => name === 'text');
}

/** Whether the data is a sparse matrix, or is read as documents. */
export function mayBeSparse(data: Data, reading: Reading): boolean {
  return Boolean(Object(data).indptr) || readsText(reading);
}

export async function openInput(data: Data, selection: ColumnSelection): Promise<Input> {
  if (Array.isArray(data) && data.length === 0)
    return { names: null, rows: 0, isSlow: false, notices: [], async *chunks() {} };
  if (Array.isArray(data) && isList(data[0])) {
    const cells = arrayCells(data);
    return { ...cellChunks(cells, pickCells(cells, selection), selection), names: null, notices: [] };
  }
  if (Object(data).indptr) {
    const { denseSource } = await import('../sparse/dense.js');
    return toInput(denseSource(data as SparseMatrix, selection.features?.length), selection);
  }
  if (!Array.isArray(data) && !isArrow(data)) return toInput(data as Matrix | RowSource, selection);
  const { fromCells, toCells } = await loadTables();
  return fromCells(toCells(data) as Cells, selection);
}

/** `around` may wrap the input, to keep its rows or to report their reading. */
export async function openReader(
  given: Data,
  reading: Reading,
  around: (input: Input) => Input = (input) => input,
): Promise<RowReader> {
  const { codebook = null, fixed } = reading;
  if (readsText(reading)) {
    const { readDocuments } = await import('../text/documents.js');
    const reader = await readDocuments(given, reading);
    if (reader) return reader;
  }
  const { data, features } = (await reading.adapt?.(given, reading)) ?? { data: given, features: reading.features };
  const selection = { ...reading, features, missingValues: missingValuesOf(reading.transforms) };
  const { input, encoder } = await (fixed ? matchColumns(data, selection, fixed) : chooseColumns(data, selection));
  const encoding = encoder?.encoding ?? fixed?.encoding ?? [];
  const names = encoder?.names ?? input.names;
  const transforms = withLogPositions(withEncoding(reading.transforms, encoding), names, encoding);
  // Codes are no values. Rows that come encoded have been through the transforms up to that one.
  const done = encoder ? 0 : transforms.findIndex(({ name }) => name === 'encode') + 1;
  const pending = codebook ? [] : transforms.slice(done);
  return new RowReader(
    around(input),
    { names, transforms, encoding, codebook },
    restoreTransforms(pending, names, encoder, reading.skipsEmpty),
  );
}

async function chooseColumns(data: Data, selection: Reading & ColumnSelection): Promise<Columns> {
  const encode = selection.transforms.find((spec) => spec.name === 'encode');
  if (encode) {
    const { fitEncoding, hasText } = await loadEncoding();
    const isIdle = encode.columns === true && selection.findsCategories && !hasText(data, selection);
    if (!isIdle) return fitEncoding(data, encode.columns, selection);
  }
  const input = await openInput(data, selection);
  const notices: Warning[] = [];
  const features = transformedColumns(rowTransformOf(selection.transforms), input.names, notices);
  if (features === input.names) return { input, encoder: null };
  const narrowed = await openInput(data, { ...selection, features });
  return { input: { ...narrowed, notices: [...notices, ...input.notices] }, encoder: null };
}

async function matchColumns(
  data: Data,
  selection: Reading & ColumnSelection,
  { width, encoding }: NonNullable<Reading['fixed']>,
): Promise<Columns> {
  const { features, missingValues } = selection;
  if (features && encoding.length > 0 && !isEncoded(data, features)) {
    const { matchEncoding } = await loadEncoding();
    return matchEncoding(data, features, encoding, missingValues);
  }
  const input = await openInput(data, { ...selection, positional: true });
  async function* chunks(): AsyncIterable<Matrix> {
    for await (const chunk of input.chunks()) {
      if (chunk.cols !== width && !selection.anyWidth) {
        const fitted = `${count(width, 'feature')}${features ? ` (${list(features)})` : ''}`;
        const message = `The rows have ${count(chunk.cols, 'feature')}, but the model has ${fitted}. Pass the same ones.`;
        throw new InputError('feature-mismatch', message);
      }
      yield chunk;
    }
  }
  return { input: { ...input, chunks }, encoder: null };
}

/** Whether rows are given in a model's own features, so that its encoding has been applied. */
function isEncoded(data: Data, features: readonly string[]): boolean {
  const { features: names, cols } = (data ?? {}) as Partial<RowSource & Matrix>;
  if (names) return features.every((name) => names.includes(name));
  const first = Array.isArray(data) ? data[0] : undefined;
  const endsInNumber = isList(first) && typeof first[first.length - 1] === 'number';
  return (cols ?? (endsInNumber && first.length)) === features.length;
}
