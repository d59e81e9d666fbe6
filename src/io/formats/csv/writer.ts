import { platform } from '#platform';
import { cellText, isPlainNumber, Spelled } from '../../cell.js';
import type { NumberColumns, Output, TextColumns } from '../common/output-table.js';
import { vectorText } from '../json/writer.js';
import type { Formatter } from './formatter-thread.js';
import { formatLines } from './lines.js';

/** An apostrophe keeps a spreadsheet from running text as a formula. Numbers, negative ones too, stay numbers. */
export function formatCell(cell: unknown): string {
  const text = cell instanceof Float32Array ? vectorText(cell) : cellText(cell);
  if (typeof cell === 'number' || cell instanceof Spelled) return text;
  const isFormula = /^[\t\r]|^\s*[=+\-@＝＋－＠]/.test(text) && !isPlainNumber(text) && !/^-[\d.,]*$/.test(text);
  const safe = isFormula ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The cells that the main thread formats by itself. A thread does not repay its start on fewer. */
const UNTHREADED_CELLS = 2 ** 19;

/** More threads than this would wait for the main one, which reads and labels the rows. */
const MOST_THREADS = 4;

async function startFormatter(delimiter: string): Promise<Formatter> {
  const { Formatter } = await import('./formatter-thread.js');
  return new Formatter(delimiter);
}

/** Encodes a table as delimited text. Past its first rows, threads format the batches while the next ones are made. */
export async function* csvPieces(
  { header, batches }: Output<NumberColumns | TextColumns>,
  delimiter: string,
  threads: number,
): AsyncIterable<string | Uint8Array> {
  yield `${header.map(formatCell).join(delimiter)}\n`;
  const formatters: Formatter[] = [];
  const pending: Promise<Uint8Array>[] = [];
  const most = threads > 1 && platform.writeWhole ? Math.min(threads, MOST_THREADS) : 0;
  let cells = 0;
  let sent = 0;
  try {
    for await (const batch of batches()) {
      cells += batch.rows * header.length;
      if (cells <= UNTHREADED_CELLS || most === 0) {
        yield formatLines(batch, delimiter);
        continue;
      }
      if (formatters.length < most) formatters.push(await startFormatter(delimiter));
      if (pending.push(formatters[sent++ % most].format(batch)) > 2 * most)
        yield await (pending.shift() as Promise<Uint8Array>);
    }
    for (const bytes of pending) yield await bytes;
  } finally {
    await Promise.all(formatters.map((formatter) => formatter.close()));
  }
}
