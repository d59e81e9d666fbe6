import { cellError, InputError } from '../../errors.js';
import { phrase, rowName, setting } from '../../phrase.js';
import { count, list, show, suggest } from '../../text.js';
import { toCategory } from '../columns/category.js';
import type { Codebook } from '../columns/codebook.js';
import type { Exclusion } from '../columns/rules.js';
import { type FeatureColumn, isList, readVector, widthOf } from '../columns/vectors.js';
import { chunkRows, type Matrix } from '../matrix.js';
import type { MissingValues } from '../transforms/missing-values.js';

/** A table that is read a cell at a time: arrays, records or Arrow. */
export interface Cells {
  rows: number;
  /** Column names, or indices where there are none. */
  columns: readonly (string | number)[];
  /** Why a column is no feature, where the table's types tell. */
  excludedByType?(column: string | number): Exclusion | undefined;
  reader(column: string | number): (row: number) => unknown;
  /** A column's values, if they lie in one array of floats. */
  floats(column: string | number): Matrix['data'] | null;
}

export function arrayCells(rows: readonly ArrayLike<unknown>[]): Cells {
  const cols = rows[0].length;
  const row = rows.findIndex((values) => !isList(values) || values.length !== cols);
  if (row >= 0) {
    const found = isList(rows[row]) ? `has ${count(rows[row].length, 'value')}` : `is ${show(rows[row])}`;
    const message = phrase`${rowName(row)} ${found}, but row 0 has ${count(cols, 'value')}. Give every row the same length.`;
    throw new InputError('ragged-rows', message, { row });
  }
  return {
    rows: rows.length,
    columns: Array.from({ length: cols }, (_, col) => col),
    reader: (column) => (at) => rows[at][column as number],
    floats: () => null,
  };
}

/** The position of a named column. */
export function findColumn(name: string, columns: readonly (string | number)[]): number {
  const index = columns.indexOf(name);
  if (index >= 0) return index;
  const names = columns.filter((column) => typeof column === 'string');
  const remedy = names.length > 0 ? suggest(name, names) : 'These rows have no column names; pass records instead.';
  throw new InputError('unknown-column', `There is no column ${show(name)}. ${remedy}`, { column: name });
}

/** Columns of floats as chunks of rows, which share one buffer. */
function* interleave(columns: readonly Matrix['data'][]): Iterable<Matrix> {
  const cols = columns.length;
  const total = columns[0].length;
  const step = Math.min(chunkRows(cols), total);
  const buffer = new (columns.every((own) => own instanceof Float32Array) ? Float32Array : Float64Array)(step * cols);
  for (let first = 0; first < total; first += step) {
    const rows = Math.min(step, total - first);
    for (let col = 0; col < cols; col++) {
      const values = columns[col];
      for (let row = 0, at = col; row < rows; row++, at += cols) buffer[at] = values[first + row];
    }
    yield { data: buffer.subarray(0, rows * cols), rows, cols };
  }
}

/** The chosen columns as chunks of codes, or of numbers with NaN for a missing value. They share one buffer. */
export function* readCells(
  cells: Cells,
  picks: readonly FeatureColumn[],
  { codebook, missingValues = [] }: { codebook?: Codebook; missingValues?: MissingValues },
): Iterable<Matrix> {
  if (picks.length === 0) {
    const found =
      cells.columns.length > 0
        ? phrase` among ${list(cells.columns)}. Convert numeric text with Number(). For categories, pass ${setting('encode', true)}, or use fuzzy-kmodes or fkmawcw`
        : '';
    throw new InputError('no-features', phrase`There is no column of numbers${found}.`);
  }
  const columns = picks.map(({ col }) => cells.columns[col]);
  const floats = columns.flatMap((column) => (codebook ? [] : (cells.floats(column) ?? [])));
  if (floats.length === columns.length) return yield* interleave(floats);
  const readers = columns.map((column) => cells.reader(column));
  const cols = widthOf(picks);
  const step = Math.min(chunkRows(cols), cells.rows);
  const buffer = new Float64Array(step * cols);
  for (let first = 0; first < cells.rows; first += step) {
    const rows = Math.min(step, cells.rows - first);
    for (let row = first, at = 0; row < first + rows; row++) {
      for (let pick = 0; pick < picks.length; pick++) {
        const value = readers[pick](row);
        const { length } = picks[pick];
        if (length) {
          const fault = readVector(value, length, buffer, at);
          if (fault) throw cellError('bad-vector', { row, column: columns[pick], value }, `${fault}.`);
          at += length;
        } else if (codebook) buffer[at++] = codebook.code(pick, toCategory(value, row, columns[pick]));
        else buffer[at++] = typeof value === 'number' ? value : otherCell(value, row, columns[pick], missingValues);
      }
    }
    yield { data: buffer.subarray(0, rows * cols), rows, cols };
  }
}

function otherCell(value: unknown, row: number, column: string | number, missingValues: MissingValues): number {
  if (value === null || value === undefined || missingValues.includes(value as string)) return Number.NaN;
  if (typeof value === 'bigint' || typeof value === 'boolean') return Number(value);
  const remedy =
    'Make it a number, or null if it is missing, or leave the column out. For categories, use fuzzy-kmodes.';
  throw cellError('not-a-number', { row, column, value }, `holds ${show(value)}, which is not a number. ${remedy}`);
}
