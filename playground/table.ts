/** A file as columns, by the command line's own readers. */

import { ColumnChoice } from '../src/data/columns/choose.js';
import type { Exclusion } from '../src/data/columns/rules.js';
import { type ColumnPlace, ColumnSummary, exclusionOf } from '../src/data/columns/rules.js';
import { readVector, SAMPLED_ROWS, vectorLength } from '../src/data/columns/vectors.js';
import type { Category } from '../src/data/matrix.js';
import { InputError, type Warning } from '../src/errors.js';
import { memoryBytes } from '../src/io/bytes.js';
import { cellText, type NumberFormat, PLAIN_NUMBER_FORMAT, readCell } from '../src/io/cell.js';
import { openFormat } from '../src/io/formats/registry.js';
import { memoryText } from '../src/io/memory-text.js';
import type { TextSource } from '../src/io/text.js';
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

/** Why a column is no feature by default: it holds text, IDs, dates or the like. */
function exclusionIn(place: ColumnPlace, { numbers }: Column): Exclusion | null {
  if (!numbers) return 'text';
  const summary = new ColumnSummary();
  for (const value of numbers.filter(Number.isFinite)) {
    summary.numbers++;
    summary.note(value);
  }
  return exclusionOf(place, summary);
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
  const firstCells = (col: number): unknown[] => rows.slice(0, SAMPLED_ROWS).map((row) => row[col]);
  const columns = names.map((name, col): Column => {
    const length = vectorLength(firstCells(col));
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
      isFeature: false,
    };
  });
  const choice = new ColumnChoice(
    [...names.keys()].map((col) => ({ col })),
    false,
    { columns: names, firstCells, exclusionByType: () => undefined },
  );
  const { picks } = choice.settle((col) =>
    exclusionIn({ name: names[col], position: col, width: names.length }, columns[col]),
  );
  for (const [col, column] of columns.entries()) column.isFeature = picks.some((pick) => pick.col === col);
  return columns;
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
  const textOf = (): TextSource => memoryText(name, decode(bytes, name, warnings).replace(/\r\n?/g, '\n'));
  const table = await openFormat(source, {}, LARGEST_BYTES, textOf);
  const rows: unknown[][] = [];
  for await (const batch of table.batches())
    for (let row = 0; row < batch.rows; row++) rows.push(table.columns.map((_, col) => batch.cell(row, col)));
  warnings.push(...table.warnings);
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
