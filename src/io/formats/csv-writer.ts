import { cellText, isPlainNumber } from '../cell.js';
import type { Output } from './output-table.js';

/** An apostrophe keeps a spreadsheet from running text as a formula. Numbers, negative ones too, stay numbers. */
function formatCell(cell: unknown): string {
  const text = cellText(cell);
  if (typeof cell === 'number') return text;
  const isFormula = /^[\t\r]|^\s*[=+\-@＝＋－＠]/.test(text) && !isPlainNumber(text) && !/^-[\d.,]*$/.test(text);
  const safe = isFormula ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export async function* csvPieces({ header, batches }: Output, delimiter: string): AsyncIterable<string> {
  yield `${header.map(formatCell).join(delimiter)}\n`;
  for await (const { rows, cell } of batches()) {
    let text = '';
    for (let row = 0; row < rows; row++) {
      for (let col = 0; col < header.length; col++)
        text += formatCell(cell(row, col)) + (col + 1 < header.length ? delimiter : '\n');
    }
    yield text;
  }
}
