/** One JSON object that holds a whole table, in any of the layouts that pandas writes. */
import type { Warning } from '../../../errors.js';
import { show } from '../../../text.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { type Batch, heading, type Table } from '../../table.js';
import { invalid, type JsonRecord, parseRecord } from './records.js';

type Fields = Record<string, unknown>;

/** A table in memory. `index` has the rows' names, if the layout has any. */
interface Grid {
  header: string[];
  index?: unknown[];
  /** The columns that the layout declares to be the index. */
  keys?: unknown[];
  rows: number;
  cell(row: number, col: number): unknown;
}

const BATCH_CELLS = 2 ** 17;
const STRINGS = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?/g;
/** An object whose first value has a hundred keys with plain values, or that begins as the layout `split` does. */
const BY_COLUMNS = /^\s*\{\s*("columns"\s*:\s*\[|"[^"]*"\s*:\s*\{(\s*"[^"]*"\s*:\s*("[^"]*"|[^,{}[\]"\s]*)\s*,){100})/;

export function looksLikeColumns(sample: string): boolean {
  return BY_COLUMNS.test(sample);
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function keysOf(objects: readonly Fields[]): string[] {
  const keys = new Set<string>();
  for (const object of objects) for (const key in object) keys.add(key);
  return [...keys];
}

function ownValue(object: Fields, key: string): unknown {
  return Object.hasOwn(object, key) ? object[key] : null;
}

/**
 * Objects within an object: the columns, each by row. If the outer keys count many rows, it is the other way round.
 * JavaScript would sort keys that are numbers, so the text is parsed with a mark before each key.
 */
function nestedGrid(name: string, { source, line }: JsonRecord): Grid {
  const marked = source.replace(STRINGS, (string, colon) => (colon ? `"_${string.slice(1)}` : string));
  const outer = parseRecord(marked, name, line).value as Record<string, Fields>;
  const objects = Object.values(outer);
  const outerKeys = Object.keys(outer);
  const innerKeys = keysOf(objects);
  const unmark = (keys: readonly string[]): string[] => keys.map((key) => key.slice(1));
  const areNumbers = (keys: readonly string[]): boolean => keys.every((key) => /^_\d+$/.test(key));
  if (outerKeys.length > innerKeys.length && areNumbers(outerKeys) && !areNumbers(innerKeys)) {
    const cell = (row: number, col: number): unknown => ownValue(objects[row], innerKeys[col]);
    return { header: unmark(innerKeys), index: unmark(outerKeys), rows: objects.length, cell };
  }
  const cell = (row: number, col: number): unknown => ownValue(objects[col], innerKeys[row]);
  return { header: unmark(outerKeys), index: unmark(innerKeys), rows: innerKeys.length, cell };
}

function gridOf(name: string, record: JsonRecord): Grid | null {
  const { columns, index, data, schema } = record.value;
  const values = Object.values(record.value);
  if (Array.isArray(columns) && Array.isArray(data) && data.every((row) => row?.length === columns.length)) {
    const names = Array.isArray(index) ? index : undefined;
    return { header: columns.map(String), index: names, rows: data.length, cell: (row, col) => data[row][col] };
  }
  if (isObject(schema) && Array.isArray(data) && data.every(isObject)) {
    const header = keysOf(data);
    return {
      header,
      keys: [schema.primaryKey].flat(),
      rows: data.length,
      cell: (row, col) => ownValue(data[row], header[col]),
    };
  }
  if (values.length > 0 && values.every(isObject)) return nestedGrid(name, record);
  const lists = values.filter(Array.isArray);
  const areColumns = lists.every((own) => own.length === lists[0].length && !own.some(isObject));
  if (values.length > 1 && lists.length === values.length && areColumns)
    return { header: Object.keys(record.value), rows: lists[0].length, cell: (row, col) => lists[col][row] };
  const isFlat = (value: unknown): boolean => typeof value !== 'object' || value === null;
  const deep = Object.entries(record.value).find(
    ([, value]) => !isFlat(value) && !(Array.isArray(value) && value.every(isFlat)),
  );
  if (deep) throw invalid(name, record.line, `begins a single object with more inside it, under ${show(deep[0])}`);
  return null;
}

/** The table in a file's only object, or null if that is one row. An index other than 0, 1, 2… becomes a column. */
export function documentTable(name: string, record: JsonRecord, warnings: Warning[]): Table | null {
  const grid = gridOf(name, record);
  if (!grid) return null;
  const { header, index, rows, cell } = grid;
  const shift = index?.some((key, row) => String(key) !== String(row)) ? 1 : 0;
  const step = Math.ceil(BATCH_CELLS / (header.length + 1));
  async function* batches(): AsyncIterable<Batch> {
    for (let first = 0; first < rows; first += step) {
      yield {
        rows: Math.min(step, rows - first),
        cell: (row, col) => (col < shift ? index?.[first + row] : cell(first + row, col - shift)),
        place: (row) => `Row ${first + row + 1}`,
      };
    }
  }
  const declared = new Map(header.flatMap((key, col) => (grid.keys?.includes(key) ? [[col, 'index'] as const] : [])));
  return {
    ...heading(name, shift ? ['', ...header] : header),
    declared,
    numberFormat: PLAIN_NUMBER_FORMAT,
    warnings,
    batches,
  };
}
