/** A file as columns, by the command line's own readers. */

import { type ColumnPlace, ColumnSummary, exclusionOf } from '../src/data/columns/rules.js';
import { readVector, SAMPLED_ROWS, vectorLength } from '../src/data/columns/vectors.js';
import type { Category } from '../src/data/matrix.js';
import { InputError, type Warning } from '../src/errors.js';
import { leadOf, memoryBytes } from '../src/io/bytes.js';
import { cellText, type NumberFormat, PLAIN_NUMBER_FORMAT, readCell } from '../src/io/cell.js';
import { portableFormat } from '../src/io/formats/binary-table.js';
import { memoryText, textTable } from '../src/io/formats/text-table.js';
import { show } from '../src/text.js';

export interface Column {
  name: string;
  cells: Category[] | Float64Array;
  /** Null if some cell is text. */
  numbers: Float64Array | null;
  /** The columns of its elements, if its cells are vectors. */
  elements?: Column[];
  /** Whether a fit takes it by default. */
  isFeature: boolean;
}

const LARGEST_BYTES = 2 ** 27;

/** Whether a column of numbers holds IDs, dates or the like. */
function isExcluded(place: ColumnPlace, values: readonly number[]): boolean {
  const summary = new ColumnSummary();
  for (const value of values.filter(Number.isFinite)) {
    summary.numbers++;
    summary.note(value);
  }
  return exclusionOf(place, summary) !== null;
}

function vectorColumn(name: string, cells: readonly unknown[], length: number): Column {
  const values = new Float64Array(cells.length * length);
  for (const [row, cell] of cells.entries()) {
    const fault = readVector(cell, length, values, row * length);
    if (fault) throw new InputError('bad-vector', `Row ${row + 1}, column ${show(name)}, ${fault}.`);
  }
  const elements = Array.from({ length }, (_, at): Column => {
    const numbers = Float64Array.from(cells, (_, row) => values[row * length + at]);
    return { name: `${name}[${at}]`, cells: numbers, numbers, isFeature: true };
  });
  return { ...elements[0], name, elements };
}

export function toColumns(
  rows: readonly unknown[][],
  names: readonly string[],
  numberFormat: NumberFormat = PLAIN_NUMBER_FORMAT,
): Column[] {
  const columns = names.map((name, col): Column => {
    const length = vectorLength(rows.slice(0, SAMPLED_ROWS).map((row) => row[col]));
    if (length)
      return vectorColumn(
        name,
        rows.map((row) => row[col]),
        length,
      );
    const values = rows.map((row) => readCell(row[col], numberFormat)?.value);
    const isNumeric = !values.includes(undefined) && values.some(Number.isFinite);
    return {
      name,
      cells: rows.map((row) => (typeof row[col] === 'number' ? row[col] : cellText(row[col]))),
      numbers: isNumeric ? Float64Array.from(values as number[]) : null,
      isFeature: isNumeric && !isExcluded({ name, position: col, width: names.length }, values as number[]),
    };
  });
  const [vector] = columns
    .filter(({ elements }) => elements)
    .sort((a, b) => (b.elements?.length ?? 0) - (a.elements?.length ?? 0));
  return vector ? columns.map((column) => ({ ...column, isFeature: column === vector })) : columns;
}

function decode(bytes: Uint8Array, name: string, warnings: Warning[]): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) {
    const message = `${name} is no table or picture that a page can read. The command line also reads Parquet and Arrow.`;
    throw new InputError('unsupported-file', message);
  }
  if (!text.includes('\ufffd')) return text;
  warnings.push({ code: 'assumed-encoding', message: `${name} is not UTF-8, and is read as Windows-1252.` });
  return new TextDecoder('windows-1252').decode(bytes);
}

export async function readColumns(bytes: Uint8Array, name: string, warnings: Warning[]): Promise<Column[]> {
  if (bytes.length > LARGEST_BYTES)
    throw new InputError('over-limit', `${name} is larger than 128 MB. The command line takes any size.`);
  const source = memoryBytes(name, bytes);
  const openBinary = portableFormat(await leadOf(source));
  const table = await (openBinary?.(source, {}, LARGEST_BYTES) ??
    textTable(memoryText(name, decode(bytes, name, warnings).replace(/\r\n?/g, '\n')), {}, warnings));
  if (table.warnings !== warnings) warnings.push(...table.warnings.filter((own) => !warnings.includes(own)));
  const rows: unknown[][] = [];
  for await (const batch of table.batches())
    for (let row = 0; row < batch.rows; row++) rows.push(table.columns.map((_, col) => batch.cell(row, col)));
  if (rows.length === 0 || table.columns.length === 0) throw new InputError('no-rows', `${name} has no rows.`);
  const columns = toColumns(rows, table.columns, table.numberFormat);
  warnings.push(...columns.flatMap((column) => spoiled(column, table.numberFormat)));
  return columns;
}

/** Of a column that a few cells keep from being numbers. */
function spoiled({ name, cells }: Column, numberFormat: NumberFormat): Warning[] {
  const texts = [...cells].filter((cell) => readCell(cell, numberFormat) === null);
  const message = `The column ${show(name)} holds ${show(texts[0])} among its numbers, so it is read as text. Correct the cell to use it.`;
  return texts.length > 0 && 2 * texts.length < cells.length ? [{ code: 'ignored-columns', message }] : [];
}
