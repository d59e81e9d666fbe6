import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { cellText, isPlainNumber } from '../../cell.js';
import type { NumberColumns, Output, TextColumns } from '../common/output-table.js';
import { vectorText } from '../json/writer.js';
import { formatLines, type TextBatch } from './lines.js';

/** An apostrophe keeps a spreadsheet from running text as a formula. Numbers, negative ones too, stay numbers. */
export function formatCell(cell: unknown): string {
  const text = cell instanceof Float32Array ? vectorText(cell) : cellText(cell);
  if (typeof cell === 'number') return text;
  const isFormula = /^[\t\r]|^\s*[=+\-@＝＋－＠]/.test(text) && !isPlainNumber(text) && !/^-[\d.,]*$/.test(text);
  const safe = isFormula ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The cells that the main thread formats by itself. A thread does not repay its start on fewer. */
const UNTHREADED_CELLS = 2 ** 19;

/** More threads than this would wait for the main one, which reads and labels the rows. */
const MOST_THREADS = 4;

/** A thread that formats batches in the order that it gets them. */
class Formatter {
  private readonly worker: Worker;
  private readonly waiting: { resolve(bytes: Uint8Array): void; reject(error: Error): void }[] = [];

  constructor(delimiter: string) {
    this.worker = new Worker(createRequire(import.meta.url).resolve('#formatter'), {
      workerData: delimiter,
      execArgv: [],
    })
      .on('message', (bytes) => this.waiting.shift()?.resolve(bytes))
      .on('error', (error) => {
        for (const { reject } of this.waiting.splice(0)) reject(error);
      });
  }

  format(batch: TextBatch): Promise<Uint8Array> {
    const buffers = batch.groups.map((group) => ('text' in group ? group.ends : group.values).buffer as ArrayBuffer);
    this.worker.postMessage(batch, buffers);
    const bytes = new Promise<Uint8Array>((resolve, reject) => this.waiting.push({ resolve, reject }));
    // It may fail before anyone awaits it.
    bytes.catch(() => {});
    return bytes;
  }

  close(): Promise<unknown> {
    return this.worker.terminate();
  }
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
  const most = threads > 1 ? Math.min(threads, MOST_THREADS) : 0;
  let cells = 0;
  let sent = 0;
  try {
    for await (const batch of batches()) {
      cells += batch.rows * header.length;
      if (cells <= UNTHREADED_CELLS || most === 0) {
        yield formatLines(batch, delimiter);
        continue;
      }
      if (formatters.length < most) formatters.push(new Formatter(delimiter));
      if (pending.push(formatters[sent++ % most].format(batch)) > 2 * most)
        yield await (pending.shift() as Promise<Uint8Array>);
    }
    for (const bytes of pending) yield await bytes;
  } finally {
    await Promise.all(formatters.map((formatter) => formatter.close()));
  }
}
