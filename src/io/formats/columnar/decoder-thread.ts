/**
 * Parquet and Arrow are decoded on a thread of their own. One wrong length in a damaged file can send their libraries
 * into an endless loop, or make them claim all memory, and only a thread can be stopped from outside.
 */

import { on } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { damaged, InputError } from '../../../errors.js';
import { type ByteSource, slice } from '../../bytes.js';
import type { Piece } from '../../table.js';
import type { Block, ColumnarFormat, Schema } from './blocks.js';

export interface Task {
  format: ColumnarFormat;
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

export async function* decodeOnThread(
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
