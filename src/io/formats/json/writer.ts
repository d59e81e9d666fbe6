import { jsonText } from '../../cell.js';
import type { CellColumns, NumberColumns, Output, OutputBatch } from '../common/output-table.js';
import { formatLines } from '../csv/lines.js';

/** Numbers as text, a list for each row. An empty string is a missing value. */
function numberTexts(group: NumberColumns, rows: number): string[][] {
  const text = new TextDecoder().decode(formatLines({ rows, groups: [group] }, ','));
  return text.split('\n', rows).map((line) => line.split(','));
}

function jsonNumber(text: string): string {
  return text === '' ? 'null' : /Inf/i.test(text) ? `"${text}"` : text;
}

/** A list of floats as JSON. An f32 has the fewest digits that give it back. */
export function vectorText(values: Float32Array | Float64Array): string {
  return values.length === 0
    ? '[]'
    : `[${numberTexts({ values, cols: values.length }, 1)[0].map(jsonNumber).join(',')}]`;
}

function jsonCell(cell: unknown): string {
  return cell instanceof Float32Array || cell instanceof Float64Array ? vectorText(cell) : jsonText(cell);
}

function cellTexts({ cells, cols }: CellColumns, rows: number): string[][] {
  return Array.from({ length: rows }, (_, row) => cells.slice(row * cols, (row + 1) * cols).map(jsonCell));
}

/** Each row of a batch as a record. */
export function recordTexts(header: readonly string[], { rows, groups }: OutputBatch): string[] {
  const keys = header.map((name) => JSON.stringify(name));
  const texts = groups.map((group) =>
    'cells' in group ? cellTexts(group, rows) : numberTexts(group, rows).map((row) => row.map(jsonNumber)),
  );
  return Array.from({ length: rows }, (_, row) => {
    const members = texts.flatMap((group) => group[row]).map((text, col) => `${keys[col]}:${text}`);
    return `{${members.join(',')}}`;
  });
}

/** Encodes a table as records, one to a line: as JSON Lines, or within an array. */
export async function* jsonPieces({ header, batches }: Output, asLines: boolean): AsyncIterable<string> {
  const between = asLines ? '\n' : ',\n';
  let before = asLines ? '' : '[\n';
  for await (const batch of batches()) {
    yield before + recordTexts(header, batch).join(between);
    before = between;
  }
  yield asLines ? '\n' : '\n]\n';
}
