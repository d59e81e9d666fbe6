import { cellError, InputError } from '../errors.js';
import { phrase, rowName } from '../phrase.js';
import { count, list, show, suggest } from '../text.js';
import { type Codebook, toCategory } from './codebook.js';
import { type ArrowTable, chunkRows, type Matrix } from './matrix.js';

/** A table that is read a cell at a time: arrays, records or Arrow. */
export interface Cells {
  rows: number;
  /** Column names, or indices where there are none. */
  columns: readonly (string | number)[];
  holdsNumbers(column: string | number): boolean;
  reader(column: string | number): (row: number) => unknown;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

function isNumber(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'bigint';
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
    holdsNumbers: () => true,
    reader: (column) => (at) => rows[at][column as number],
  };
}

export function recordCells(records: readonly Record<string, unknown>[]): Cells {
  const numeric = new Map<string | number, boolean>();
  for (let row = 0; row < records.length; row++) {
    const record = records[row];
    if (typeof record !== 'object' || record === null || isList(record)) {
      const remedy = 'Pass arrays of numbers or records, one for each row; a single feature is written [[1], [2]].';
      throw new InputError('invalid-data', phrase`${rowName(row)} is ${show(record)}. ${remedy}`, { row });
    }
    for (const key in record) if (!numeric.get(key)) numeric.set(key, isNumber(record[key]));
  }
  return {
    rows: records.length,
    columns: [...numeric.keys()],
    holdsNumbers: (column) => numeric.get(column) === true,
    reader: (column) => (row) => records[row][column],
  };
}

const ARROW_INT = 2;
const ARROW_FLOAT = 3;
const ARROW_DECIMAL = 7;

export function arrowCells(table: ArrowTable): Cells {
  const types = new Map<string | number, number>(table.schema.fields.map((field) => [field.name, field.type.typeId]));
  return {
    rows: table.numRows,
    columns: [...types.keys()],
    holdsNumbers: (column) => [ARROW_INT, ARROW_FLOAT, ARROW_DECIMAL].includes(types.get(column) ?? 0),
    reader(column: string | number): (row: number) => unknown {
      const child = table.getChild(String(column));
      return (row) => child?.get(row);
    },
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

/** The chosen columns as chunks of numbers, with NaN for null and undefined, or else of codes. The chunks share one buffer. */
export function* readCells(cells: Cells, columns: readonly (string | number)[], codebook?: Codebook): Iterable<Matrix> {
  if (columns.length === 0) {
    const found =
      cells.columns.length > 0
        ? ` among ${list(cells.columns)}. Convert numeric text with Number(), or cluster categories with fuzzy-kmodes or fkmawcw`
        : '';
    throw new InputError('no-features', `There is no column of numbers${found}.`);
  }
  const readers = columns.map((column) => cells.reader(column));
  const cols = columns.length;
  const step = Math.min(chunkRows(cols), cells.rows);
  const buffer = new Float64Array(step * cols);
  for (let first = 0; first < cells.rows; first += step) {
    const rows = Math.min(step, cells.rows - first);
    for (let row = 0; row < rows; row++) {
      for (let col = 0; col < cols; col++) {
        const value = readers[col](first + row);
        buffer[row * cols + col] = codebook
          ? codebook.code(col, toCategory(value, first + row, columns[col]))
          : typeof value === 'number'
            ? value
            : otherCell(value, first + row, columns[col]);
      }
    }
    yield { data: buffer.subarray(0, rows * cols), rows, cols };
  }
}

function otherCell(value: unknown, row: number, column: string | number): number {
  if (value === null || value === undefined) return Number.NaN;
  if (typeof value === 'bigint') return Number(value);
  const remedy =
    'Make it a number, or null if it is missing, or leave the column out. For categories, use fuzzy-kmodes.';
  throw cellError('not-a-number', { row, column, value }, `holds ${show(value)}, which is not a number. ${remedy}`);
}
