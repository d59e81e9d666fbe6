/**
 * Parquet and Arrow are decoded on a thread of their own. One wrong length in a damaged file can send their libraries
 * into an endless loop, or make them claim all memory, and only a thread can be stopped from outside.
 */

import { on } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { damaged, InputError } from '../../../errors.js';
import { type ByteSource, slice } from '../../bytes.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { type Batch, type ColumnType, heading, type Piece, type Table } from '../../table.js';
import { evenLists, type ListColumn, listAt } from './list-column.js';

/** A format gives its schema, and then its blocks. */
export interface Schema {
  header: string[];
  types: ColumnType[];
  /** The row groups, if each can be read by itself. */
  groups?: { rows: number; bytes: number }[];
}

/** A row group or a record batch. Columns that were not wanted may be absent. */
export interface Block {
  rows: number;
  columns: (ArrayLike<unknown> | ListColumn | undefined)[];
}

export interface Task {
  format: 'Parquet' | 'Arrow';
  name: string;
  size: number;
  wanted?: readonly number[];
  /** The row groups to read. Default: all. */
  piece?: Piece;
  /** The open file. Without it, the thread asks for its bytes. */
  descriptor?: number;
  /** One shared number, which the thread adds the bytes that it reads to. */
  bytesRead: Float64Array;
}

/** What the thread says. It waits for an answer to each: the bytes, whether to go on, or its next task. */
export type DecoderMessage =
  { read: [number, number] } | { item?: Schema | Block } | { code?: string; message: string };

/** How long the decoding of one item may take. It gets more time for each megabyte that it reads. */
const TIMEOUT_MS = 10000;
const MS_PER_MEGABYTE = 2000;
const TICK_MS = 250;
const BATCH_CELLS = 2 ** 17;

/** How long a thread waits for another task. A file is read several times in a row, and a thread is slow to start. */
const IDLE_MS = 1000;

let idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;

function takeWorker(): Worker {
  clearTimeout(idle?.timer);
  const worker = idle?.worker ?? new Worker(createRequire(import.meta.url).resolve('#decoder'), { execArgv: [] });
  idle = undefined;
  worker.ref();
  return worker;
}

function releaseWorker(worker: Worker): void {
  idle?.worker.terminate();
  clearTimeout(idle?.timer);
  const timer = setTimeout(() => takeWorker().terminate(), IDLE_MS).unref();
  worker.unref();
  idle = { worker, timer };
}

async function* decode(
  bytes: ByteSource,
  format: Task['format'],
  wanted?: readonly number[],
  piece?: Piece,
): AsyncIterable<Schema | Block> {
  const { name, size } = bytes;
  const bytesRead = new Float64Array(new SharedArrayBuffer(8));
  const worker = takeWorker();
  const reports = on(worker, 'message') as AsyncIterableIterator<[DecoderMessage]>;
  let left = TIMEOUT_MS;
  // Ticks are counted, so that a machine that was asleep or busy has lost no time.
  const clock = setInterval(() => {
    left -= TICK_MS;
    if (left + (bytesRead[0] / 2 ** 20) * MS_PER_MEGABYTE < 0) worker.emit('error', new Error('decoding does not end'));
  }, TICK_MS);
  /** Whether the thread waits with an item, and whether it has come to its task's end. */
  let isPaused = false;
  let isDone = false;
  try {
    worker.postMessage({
      format,
      name,
      size,
      wanted,
      piece,
      descriptor: bytes.descriptor?.(),
      bytesRead,
    } satisfies Task);
    while (!isDone) {
      const [report]: [DecoderMessage] = (await reports.next()).value;
      if ('message' in report)
        throw report.code ? new InputError(report.code, report.message) : new Error(report.message);
      if ('read' in report) {
        const { buffer } = await slice(bytes, ...report.read);
        worker.postMessage(buffer, [buffer]);
      } else if (report.item) {
        left = Number.POSITIVE_INFINITY;
        isPaused = true;
        yield report.item;
        if (bytes.descriptor && bytes.descriptor() === undefined)
          throw new InputError('source-changed', `${name} was closed while it was in use.`);
        left = TIMEOUT_MS;
        isPaused = false;
        bytesRead[0] = 0;
        worker.postMessage(true);
      } else isDone = true;
    }
  } catch (error) {
    throw damaged(name, format, error);
  } finally {
    clearInterval(clock);
    if (isPaused) {
      worker.postMessage(false);
      isDone = await reports.next().then(
        () => true,
        () => false,
      );
    }
    await reports.return?.();
    if (isDone) releaseWorker(worker);
    else await worker.terminate();
  }
}

/** Some rows of a block. `before` is the number of the file's rows before them. */
function batchOf({ columns }: Block, first: number, rows: number, before: number): Batch {
  return {
    rows,
    cell(row: number, col: number): unknown {
      const column = columns[col];
      return column && 'offsets' in column ? listAt(column, first + row) : column?.[first + row];
    },
    column(col: number): ArrayLike<unknown> | undefined {
      const column = columns[col];
      if (Array.isArray(column)) return column.slice(first, first + rows);
      return column instanceof Float32Array || column instanceof Float64Array
        ? column.subarray(first, first + rows)
        : undefined;
    },
    vectors(col: number, length: number): ListColumn['values'] | undefined {
      const column = columns[col];
      return column && 'offsets' in column ? evenLists(column, first, first + rows, length) : undefined;
    },
    place: (row) => `Row ${before + row + 1}`,
  };
}

/** Joins consecutive row groups into pieces of about so many bytes. */
function joinGroups(groups: NonNullable<Schema['groups']>, size: number): Piece[] {
  const pieces: Piece[] = [];
  let before = 0;
  for (const [at, { rows, bytes }] of groups.entries()) {
    const last = pieces.at(-1);
    if (last && last.bytes + bytes / 2 < size) Object.assign(last, { to: at + 1, bytes: last.bytes + bytes });
    else pieces.push({ from: at, to: at + 1, before, bytes });
    before += rows;
  }
  return pieces;
}

export async function openColumnar(bytes: ByteSource, format: Task['format']): Promise<Table> {
  async function* batches(wanted?: readonly number[], piece?: Piece): AsyncIterable<Batch> {
    let before = piece?.before ?? 0;
    for await (const block of decode(bytes, format, wanted, piece)) {
      if (!('rows' in block)) continue;
      if (block.columns.some((column) => column && ('offsets' in column ? column.nulls : column).length !== block.rows))
        throw damaged(bytes.name, format, 'its columns differ in length');
      const step = Math.ceil(BATCH_CELLS / Math.max(1, block.columns.length));
      for (let first = 0; first < block.rows; first += step)
        yield batchOf(block, first, Math.min(step, block.rows - first), before + first);
      before += block.rows;
    }
  }
  for await (const schema of decode(bytes, format)) {
    if (!('header' in schema)) break;
    const { header, types, groups } = schema;
    const table = { ...heading(bytes.name, header), types, numberFormat: PLAIN_NUMBER_FORMAT, warnings: [], batches };
    const open = (piece: Piece): Table => ({ ...table, batches: (wanted) => batches(wanted, piece) });
    return { ...table, pieces: groups && { cut: async (size) => joinGroups(groups, size), open } };
  }
  throw damaged(bytes.name, format, 'it has no schema');
}
