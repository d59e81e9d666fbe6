/**
 * Parquet and Arrow are decoded on a thread of their own. One wrong length in a damaged file can send their libraries
 * into an endless loop, or make them claim all memory, and only a thread can be stopped from outside.
 */
import { on } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { damaged, InputError } from '../../errors.js';
import { type ByteSource, slice } from '../bytes.js';
import { PLAIN_NUMBER_FORMAT } from '../cell.js';
import { type Batch, type ColumnType, heading, type Table } from '../table.js';

/** A format gives its schema, and then its blocks. */
export interface Schema {
  header: string[];
  types: ColumnType[];
}

/** A row group or a record batch. Columns that were not wanted may be absent. */
export interface Block {
  rows: number;
  columns: (ArrayLike<unknown> | undefined)[];
}

export interface Task {
  format: 'Parquet' | 'Arrow';
  name: string;
  size: number;
  wanted?: readonly number[];
}

/** What the thread says. It waits for an answer to each: the bytes, or anything once the item has been used. */
export type DecoderMessage =
  { read: [number, number] } | { item?: Schema | Block } | { code?: string; message: string };

/** How long the decoding of one item may take. It gets more time for each megabyte that it reads. */
const TIMEOUT_MS = 10000;
const MS_PER_MEGABYTE = 2000;
const TICK_MS = 250;
const BATCH_CELLS = 2 ** 17;

async function* decode(
  bytes: ByteSource,
  format: Task['format'],
  wanted?: readonly number[],
): AsyncIterable<Schema | Block> {
  const { name, size } = bytes;
  const task: Task = { format, name, size, wanted };
  const worker = new Worker(createRequire(import.meta.url).resolve('#decoder'), { workerData: task, execArgv: [] });
  let left = TIMEOUT_MS;
  // Ticks are counted, so that a machine that was asleep or busy has lost no time.
  const clock = setInterval(() => {
    left -= TICK_MS;
    if (left < 0) worker.emit('error', new Error('decoding does not end'));
  }, TICK_MS);
  try {
    for await (const [report] of on(worker, 'message') as AsyncIterable<[DecoderMessage]>) {
      if ('message' in report)
        throw report.code ? new InputError(report.code, report.message) : new Error(report.message);
      if ('read' in report) {
        const { buffer } = await slice(bytes, ...report.read);
        left += (buffer.byteLength / 2 ** 20) * MS_PER_MEGABYTE;
        worker.postMessage(buffer, [buffer]);
        continue;
      }
      if (!report.item) return;
      left = Number.POSITIVE_INFINITY;
      yield report.item;
      left = TIMEOUT_MS;
      worker.postMessage(null);
    }
  } catch (error) {
    throw damaged(name, format, error);
  } finally {
    clearInterval(clock);
    await worker.terminate();
  }
}

export async function openColumnar(bytes: ByteSource, format: Task['format']): Promise<Table> {
  async function* batches(wanted?: readonly number[]): AsyncIterable<Batch> {
    let before = 0;
    for await (const block of decode(bytes, format, wanted)) {
      if (!('rows' in block)) continue;
      if (block.columns.some((column) => column && column.length !== block.rows))
        throw damaged(bytes.name, format, 'its columns differ in length');
      const step = Math.ceil(BATCH_CELLS / Math.max(1, block.columns.length));
      for (let first = 0; first < block.rows; first += step) {
        const firstRow = before + first + 1;
        yield {
          rows: Math.min(step, block.rows - first),
          cell: (row, col) => block.columns[col]?.[first + row],
          place: (row) => `Row ${firstRow + row}`,
        };
      }
      before += block.rows;
    }
  }
  for await (const schema of decode(bytes, format)) {
    if (!('header' in schema)) break;
    return {
      ...heading(bytes.name, schema.header),
      types: schema.types,
      numberFormat: PLAIN_NUMBER_FORMAT,
      warnings: [],
      batches,
    };
  }
  throw damaged(bytes.name, format, 'it has no schema');
}
