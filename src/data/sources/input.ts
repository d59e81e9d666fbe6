import { InputError } from '../../errors.js';
import { phrase, rowName } from '../../phrase.js';
import { count, show } from '../../text.js';
import type { ColumnOptions } from '../columns/choose.js';
import type { Codebook } from '../columns/codebook.js';
import type { FeatureColumn } from '../columns/vectors.js';
import {
  type ArrowTable,
  type Data,
  MAX_FEATURES,
  MAX_SQUARE,
  type Matrix,
  type RowSource,
  splitIntoChunks,
} from '../matrix.js';
import { type Cells, findColumn, readCells } from './cells.js';
import type { Input } from './reader.js';
import type { RowStore } from './store.js';

export interface ColumnSelection extends ColumnOptions {
  /** Whether data without column names is read whole, instead of being refused. */
  positional?: boolean;
  /** Whether the data is a matrix of all pairs of rows, which may be wider than other data. */
  square?: boolean;
  /** If present, every column is read as categories, and this numbers them. */
  codebook?: Codebook;
}

export function toInput(data: Matrix | RowSource, selection: ColumnSelection = {}): Input {
  if (typeof data === 'object' && data !== null) {
    if ('chunks' in data && typeof data.chunks === 'function') return fromSource(data, selection);
    if ('data' in data) return fromSource({ fast: true, rows: data.rows, chunks: () => [data] }, selection);
  }
  const kinds = 'an array of rows or records, a matrix { data, rows, cols }, an Arrow table or a row source';
  throw new InputError('invalid-data', `The data is ${show(data)}. Pass ${kinds}.`);
}

export function isArrow(data: Data): data is ArrowTable {
  return typeof data === 'object' && data !== null && 'getChild' in data && 'schema' in data;
}

/** The named columns, or else all. */
export function pickCells({ columns }: Cells, selection: ColumnSelection): FeatureColumn[] {
  return (pick(columns, selection) ?? [...columns.keys()]).map((col) => ({ col }));
}

export function cellChunks(
  cells: Cells,
  picks: readonly FeatureColumn[],
  selection: ColumnSelection,
): Omit<Input, 'names' | 'notices'> {
  return {
    rows: cells.rows,
    isSlow: false,
    chunks: () => evenChunks({ chunks: () => readCells(cells, picks, selection) }, null, selection),
  };
}

function fromSource(source: RowSource, selection: ColumnSelection): Input {
  const names = source.features ?? null;
  const picks = pick(names ?? [], selection);
  const reordered = picks !== null && (picks.length !== names?.length || picks.some((index, at) => index !== at));
  const { codebook } = selection;
  const { categories } = source;
  if (categories && !codebook) {
    const message = 'These rows are categories, which have no distances or means. Use fuzzy-kmodes or fkmawcw.';
    throw new InputError('invalid-data', message);
  }
  const meanings = categories && (picks?.map((index) => categories[index]) ?? categories);
  async function* codes(): AsyncIterable<Matrix> {
    for await (const chunk of evenChunks(source, reordered ? picks : null, selection))
      yield codebook?.recode(chunk, meanings) ?? chunk;
  }
  return {
    names: names && picks ? picks.map((index) => names[index]) : names,
    rows: source.rows,
    isSlow: !source.fast,
    notices: [],
    chunks: codes,
  };
}

function pick(columns: readonly (string | number)[], { features, positional }: ColumnSelection): number[] | null {
  if (!features || (positional && typeof columns[0] !== 'string')) return null;
  const places = new Map(columns.map((column, at) => [column, at]));
  return features.flatMap((name) => {
    // The name of a vector column stands for all its elements.
    const elements: number[] = [];
    while (!places.has(name) && places.has(`${name}[${elements.length}]`))
      elements.push(places.get(`${name}[${elements.length}]`) as number);
    return elements.length > 0 ? elements : (places.get(name) ?? findColumn(name, columns));
  });
}

/** Checks a source's chunks, and cuts them to the size of the cache without copying. */
async function* evenChunks(
  source: RowSource,
  picks: readonly number[] | null,
  selection: ColumnSelection,
): AsyncIterable<Matrix> {
  let width = source.features?.length;
  let row = 0;
  for await (const chunk of source.chunks()) {
    checkMatrix(chunk);
    const { rows, cols } = chunk;
    width ??= cols;
    if (cols !== width) {
      const message = phrase`${rowName(row)} has ${count(cols, 'value')} instead of ${width}. Give every chunk the same columns.`;
      throw new InputError('ragged-rows', message, { row });
    }
    checkWidth(picks?.length ?? cols, selection);
    for (const piece of splitIntoChunks(chunk)) yield picks ? pickColumns(piece, picks) : piece;
    row += rows;
  }
}

export function checkMatrix(matrix: Matrix): void {
  const { data, rows, cols } = matrix ?? {};
  const typed = ArrayBuffer.isView(data) && !/^(Big|undefined)/.test(String(data[Symbol.toStringTag]));
  if (typed && Number.isInteger(rows) && Number.isInteger(cols) && cols > 0 && data.length === rows * cols) return;
  const found = `rows is ${show(rows)}, cols is ${show(cols)} and data is ${typed ? `${data.length} long` : show(data)}`;
  const message = `A matrix needs a Float32Array or Float64Array of rows × cols numbers, but ${found}.`;
  throw new InputError('invalid-data', message);
}

function checkWidth(features: number, { square }: ColumnSelection): void {
  const limit = square ? MAX_SQUARE : MAX_FEATURES;
  if (features <= limit) return;
  const remedy = square
    ? 'Pass the rows themselves, with a kernel that is computed from them.'
    : 'A row is a sample: transpose the data if its samples are columns, or else reduce the features.';
  throw new InputError(
    'too-many-features',
    `The data has ${count(features, 'feature')}; the limit is ${limit}. ${remedy}`,
  );
}

export function pickColumns({ data, rows, cols }: Matrix, picks: readonly number[]): Matrix {
  const picked = new Float64Array(rows * picks.length);
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < picks.length; at++) picked[row * picks.length + at] = data[row * cols + picks[at]];
  }
  return { data: picked, rows, cols: picks.length };
}

/** Wraps an input, so that its first whole reading fills a store, and all later ones come from there. */
export function readOnce(input: Input, store: RowStore): Input {
  let filled = false;
  async function* fill(): AsyncIterable<Matrix> {
    for await (const chunk of input.chunks()) {
      await store.add(chunk);
      yield chunk;
    }
    filled = true;
  }
  return { ...input, chunks: () => (filled ? evenChunks(store, null, { square: true }) : fill()) };
}
