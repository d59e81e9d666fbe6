import { cellText } from '../../cell.js';
import type { CellColumns, NumberColumns, Output } from '../common/output-table.js';
import { formatLines } from '../csv/lines.js';

/** Numbers as text, a list for each row. An empty string is a missing value. */
function numberTexts(group: NumberColumns, rows: number): string[][] {
  const text = new TextDecoder().decode(formatLines({ rows, groups: [group] }, ','));
  return text.split('\n', rows).map((line) => line.split(','));
}

function jsonNumber(text: string): string {
  return text === '' || /Inf/i.test(text) ? 'null' : text;
}

/** A list of floats as JSON. An f32 has the fewest digits that give it back. */
export function vectorText(values: Float32Array | Float64Array): string {
  return values.length === 0
    ? '[]'
    : `[${numberTexts({ values, cols: values.length }, 1)[0].map(jsonNumber).join(',')}]`;
}

function jsonCell(cell: unknown): string {
  if (cell instanceof Float32Array || cell instanceof Float64Array) return vectorText(cell);
  if (typeof cell === 'bigint') return String(cell);
  return typeof cell === 'object' && cell !== null && !(cell instanceof Date)
    ? cellText(cell)
    : JSON.stringify(cell ?? null);
}

function cellTexts({ cells, cols }: CellColumns, rows: number): string[][] {
  return Array.from({ length: rows }, (_, row) => cells.slice(row * cols, (row + 1) * cols).map(jsonCell));
}

/** Encodes a table as records, one to a line: as JSON Lines, or within an array. */
export async function* jsonPieces({ header, batches }: Output, asLines: boolean): AsyncIterable<string> {
  const keys = header.map((name) => JSON.stringify(name));
  const between = asLines ? '\n' : ',\n';
  let before = asLines ? '' : '[\n';
  for await (const { rows, groups } of batches()) {
    const texts = groups.map((group) =>
      'cells' in group ? cellTexts(group, rows) : numberTexts(group, rows).map((row) => row.map(jsonNumber)),
    );
    const records = Array.from({ length: rows }, (_, row) => {
      return `{${texts
        .flatMap((group) => group[row])
        .map((text, col) => `${keys[col]}:${text}`)
        .join(',')}}`;
    });
    yield before + records.join(between);
    before = between;
  }
  yield asLines ? '\n' : '\n]\n';
}
