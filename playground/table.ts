/** A text file as columns, by the command line's own reader. */
import type { Category } from '../src/data/matrix.js';
import { InputError, type Warning } from '../src/errors.js';
import { cellText, type NumberFormat, PLAIN_NUMBER_FORMAT, readCell } from '../src/io/cell.js';
import { textTable } from '../src/io/formats/text-table.js';
import { show } from '../src/text.js';

export interface Column {
  name: string;
  cells: Category[];
  /** Null if some cell is text. */
  numbers: Float64Array | null;
}

const LARGEST_BYTES = 2 ** 27;
const PIECE = 2 ** 20;

export function toColumns(
  rows: readonly unknown[][],
  names: readonly string[],
  numberFormat: NumberFormat = PLAIN_NUMBER_FORMAT,
): Column[] {
  return names.map((name, col) => {
    const values = rows.map((row) => readCell(row[col], numberFormat)?.value);
    const isNumeric = !values.includes(undefined) && values.some(Number.isFinite);
    return {
      name,
      cells: rows.map((row) => (typeof row[col] === 'number' ? row[col] : cellText(row[col]))),
      numbers: isNumeric ? Float64Array.from(values as number[]) : null,
    };
  });
}

function decode(bytes: Uint8Array, name: string, warnings: Warning[]): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) {
    const message = `${name} is not CSV, TSV, JSON, PNG or JPEG. The command line also reads Parquet, Arrow and .npy.`;
    throw new InputError('unsupported-file', message);
  }
  if (!text.includes('\ufffd')) return text;
  warnings.push({ code: 'assumed-encoding', message: `${name} is not UTF-8, and is read as Windows-1252.` });
  return new TextDecoder('windows-1252').decode(bytes);
}

export async function readColumns(bytes: Uint8Array, name: string, warnings: Warning[]): Promise<Column[]> {
  if (bytes.length > LARGEST_BYTES)
    throw new InputError('over-limit', `${name} is larger than 128 MB. The command line takes any size.`);
  const text = decode(bytes, name, warnings).replace(/\r\n?/g, '\n');
  async function* pieces(): AsyncIterable<string> {
    for (let at = 0; at < text.length; at += PIECE) yield text.slice(at, at + PIECE);
  }
  const table = await textTable(
    { name, sample: text.slice(0, PIECE), whole: text.length <= PIECE, pieces },
    {},
    warnings,
  );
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
  const texts = cells.filter((cell) => readCell(cell, numberFormat) === null);
  const message = `The column ${show(name)} holds ${show(texts[0])} among its numbers, so it is read as text. Correct the cell to use it.`;
  return texts.length > 0 && 2 * texts.length < cells.length ? [{ code: 'ignored-columns', message }] : [];
}
