/** CSV and JSON Lines with one row to a line, so that a bad line is one bad row. */
import { messageOf, type Warning } from '../../../errors.js';
import { count } from '../../../text.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import type { FileOptions } from '../../options.js';
import { type Batch, heading, type Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { wholeLines } from '../csv/csv.js';
import { findDialect } from '../csv/dialect.js';
import { parseRecords, scanLines, separation } from '../csv/records.js';

/** A line's cells, or what is wrong with it. */
type LineParser = (line: string) => readonly unknown[] | string;

/** Cuts text into batches of one row to a line. `quick` may take a piece of it whole. */
async function* lineBatches(
  text: TextSource,
  firstLine: number,
  parse: LineParser,
  quick?: (lines: string, first: number) => Batch | undefined,
): AsyncIterable<Batch> {
  let next = firstLine;
  for await (const piece of wholeLines(text, firstLine)) {
    const first = next;
    const batch = quick?.(piece, first);
    const lines = batch ? [] : piece.slice(0, -1).split('\n');
    next += batch?.rows ?? lines.length;
    const rows = lines.flatMap((line, at) => (line.trim() === '' ? [] : [{ line: first + at, cells: parse(line) }]));
    yield batch ?? {
      rows: rows.length,
      cell: (row, col) => (typeof rows[row].cells === 'string' ? null : rows[row].cells[col]),
      place: (row) => `Line ${rows[row].line}`,
      fault: (row) => (typeof rows[row].cells === 'string' ? rows[row].cells : undefined),
    };
  }
}

function hasOpenQuote(line: string): boolean {
  return line.split('"').length % 2 === 0;
}

export function csvLines(text: TextSource, options: FileOptions, warnings: Warning[]): Table {
  const sample = text.sample.replace(/^.*$/gm, (line) => (hasOpenQuote(line) ? '' : line));
  const { delimiter, numberFormat, header, width, firstLine, declared } = findDialect(
    { ...text, sample },
    options,
    warnings,
  );
  const table = heading(text.name, header ?? width);
  const { length } = table.columns;
  const { separator, plain } = separation(delimiter);
  const parse: LineParser = (line) => {
    if (hasOpenQuote(line)) return 'has an unmatched quote';
    const cells = parseRecords(plain(line), separator, 1, true, null).rows[0]?.cells ?? new Array(length).fill('');
    const fits = cells.length >= length && cells.slice(length).every((cell) => cell.trim() === '');
    return fits ? cells : `has ${count(cells.length, 'cell')} instead of ${length}`;
  };
  const quick = (lines: string, first: number): Batch | undefined =>
    scanLines(plain(lines), separator, numberFormat.decimal, length, first)?.rows;
  return { ...table, numberFormat, declared, warnings, batches: () => lineBatches(text, firstLine, parse, quick) };
}

function parseJson(line: string): Record<string, unknown> | string {
  try {
    const value = JSON.parse(line);
    return typeof value === 'object' && value !== null ? value : 'is no record';
  } catch (error) {
    return `is not valid JSON (${messageOf(error)})`;
  }
}

/**
 * Opens JSON Lines, or gives null unless most lines of the sample are flat records. The columns are the keys that most
 * of those have.
 */
export function jsonLines(text: TextSource, warnings: Warning[]): Table | null {
  const lines = text.sample
    .split('\n')
    .slice(0, text.whole ? undefined : -1)
    .filter((line) => line.trim() !== '');
  const records = lines.map(parseJson).filter((record) => typeof record !== 'string');
  if (2 * records.length <= lines.length || (lines.length === 1 && typeof records[0][0] === 'object')) return null;
  const counts = new Map<string, number>();
  for (const key of records.flatMap(Object.keys)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const keys = [...counts].filter(([, times]) => 2 * times > records.length).map(([key]) => key);
  const areArrays = 2 * records.filter(Array.isArray).length > records.length;
  const parse: LineParser = (line) => {
    const record = parseJson(line);
    if (typeof record === 'string') return record;
    if (Array.isArray(record) && record.length !== keys.length)
      return `has ${count(record.length, 'value')} instead of ${keys.length}`;
    return keys.map((key) => (Object.hasOwn(record, key) ? record[key] : null));
  };
  return {
    ...heading(text.name, areArrays ? keys.length : keys),
    numberFormat: PLAIN_NUMBER_FORMAT,
    warnings,
    batches: () => lineBatches(text, 1, parse),
  };
}
