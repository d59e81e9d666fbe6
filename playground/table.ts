/** A text file as columns, with the command line's reading of delimiters, headers and numbers. */
import type { Category } from '../src/data/matrix.js';
import { InputError, messageOf, type Warning } from '../src/errors.js';
import { cellText, type Numerals, PLAIN_NUMERALS, readCell } from '../src/io/cell.js';
import { findDialect } from '../src/io/formats/csv-dialect.js';
import { parseRecords, separation } from '../src/io/formats/csv-records.js';
import { count } from '../src/text.js';

export interface Column {
  name: string;
  cells: Category[];
  /** Null if some cell is text. */
  numbers: Float64Array | null;
}

const LARGEST_BYTES = 2 ** 27;

function refuse(message: string): never {
  throw new InputError('unreadable-file', message);
}

export function toColumns(
  rows: readonly unknown[][],
  header: readonly string[] | null,
  numerals: Numerals = PLAIN_NUMERALS,
): Column[] {
  const taken = new Set<string>();
  return rows[0].map((_, col) => {
    let name = header?.[col].trim() || `column ${col + 1}`;
    while (taken.has(name)) name += '_2';
    taken.add(name);
    const values = rows.map((row) => readCell(row[col], numerals)?.value);
    const isNumeric = !values.includes(undefined) && values.some(Number.isFinite);
    return {
      name,
      cells: rows.map((row) => (typeof row[col] === 'number' ? row[col] : cellText(row[col]))),
      numbers: isNumeric ? Float64Array.from(values as number[]) : null,
    };
  });
}

function fromJson(text: string, name: string): Column[] {
  let items: unknown[];
  try {
    const isLines = /[}\]]\s*\n\s*[[{]/.test(text);
    items = isLines
      ? text
          .trim()
          .split(/\n+/)
          .map((line) => JSON.parse(line))
      : JSON.parse(text);
  } catch (error) {
    refuse(`${name} is not valid JSON (${messageOf(error)}).`);
  }
  if (!Array.isArray(items) || items.length === 0 || !items.every((item) => typeof item === 'object' && item !== null))
    refuse(`${name} is not a list of records or of rows.`);
  const keys = [...new Set(items.flatMap((item) => Object.keys(item as object)))];
  return toColumns(
    items.map((item) =>
      keys.map((key) => (Object.hasOwn(item as object, key) ? Reflect.get(item as object, key) : null)),
    ),
    Array.isArray(items[0]) ? null : keys,
  );
}

function fromDelimited(text: string, name: string, warnings: Warning[]): Column[] {
  const { delimiter, numerals, width, header, firstLine } = findDialect(
    { name, sample: text.slice(0, 2 ** 20), whole: text.length <= 2 ** 20 },
    {},
    warnings,
  );
  const body = text
    .split('\n')
    .slice(firstLine - 1)
    .join('\n');
  const { separator, plain } = separation(delimiter);
  const { rows } = parseRecords(plain(body), separator, firstLine, true, name);
  const ragged = rows.find(({ cells }) => cells.length !== width);
  if (ragged)
    refuse(`Line ${ragged.line} of ${name} has ${count(ragged.cells.length, 'cell')}, but the others have ${width}.`);
  if (rows.length === 0) refuse(`${name} has no rows.`);
  return toColumns(
    rows.map(({ cells }) => cells),
    header,
    numerals,
  );
}

export function readColumns(bytes: Uint8Array, name: string, warnings: Warning[]): Column[] {
  if (bytes.length > LARGEST_BYTES) refuse(`${name} is larger than 128 MB. The command line takes any size.`);
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  let text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0'))
    refuse(`${name} is not CSV, TSV, JSON, PNG or JPEG. The command line also reads Parquet, Arrow and .npy.`);
  if (text.includes('\ufffd')) {
    text = new TextDecoder('windows-1252').decode(bytes);
    warnings.push({ code: 'assumed-encoding', message: `${name} is not UTF-8, and is read as Windows-1252.` });
  }
  text = text.replace(/\r\n?/g, '\n');
  const columns = /^\s*[[{]/.test(text) ? fromJson(text, name) : fromDelimited(text, name, warnings);
  return columns.length > 0 ? columns : refuse(`${name} has no columns.`);
}
