import type { Dataset } from '../../data/dataset.js';
import { onCpu } from '../../data/scanner.js';
import type { SessionRequest } from '../../engine/session.js';
import { columnsOf, FLOAT_BYTES, packRows } from '../layout.js';
import { cutWindows, mustSpill, type Window } from '../windows.js';
import { createBank, type MemoryBank } from './bank.js';
import { BOUNDS_SHARE, Bounds } from './bounds.js';
import { ROWS_ADDRESS, releaseMemory, reserve } from './memory.js';
import { packPlan, packWindow } from './raw/pack.js';
import { fillWindows, RawWindow } from './raw/window.js';
import { ThreadPool } from './thread-pool.js';

/** A memory ends at 4 GiB, and holds the pass's own arrays after the rows. */
const SHARD_BYTES = 2 ** 30;
/** The most tiles in a block, which has a power of two of them. */
export const MOST_BLOCK_TILES = 128;

interface Shard extends Window {
  bank: number;
  address: number;
}

/** The rows: all in memory, or passing through it from disk. */
export interface Shards {
  banks: MemoryBank[];
  threadPool: ThreadPool;
  /** Absent if the rows pass through from disk, or leave no room. */
  bounds?: Bounds;
  each(): AsyncIterable<Shard> | Iterable<Shard>;
  close(): Promise<void>;
}

export async function loadShards(
  module: WebAssembly.Module,
  { dataset, budget, tuning }: SessionRequest,
  threads: number,
): Promise<Shards> {
  const banks: MemoryBank[] = [];
  const addBank = (): MemoryBank => banks[banks.push(createBank(module)) - 1];
  const claim = (bank: MemoryBank, bytes: number): Uint8Array => {
    bank.free += bytes;
    reserve(bank.memory, bank.free);
    return new Uint8Array(bank.memory.buffer, bank.free - bytes, bytes);
  };
  const release = async (threadPool: ThreadPool): Promise<void> => {
    await threadPool.close();
    for (const { memory } of banks) releaseMemory(memory);
  };
  const { tileRows } = addBank().kernel;
  // Windows of whole blocks give the bits of one piece.
  const blockBytes = MOST_BLOCK_TILES * tileRows * columnsOf(dataset) * FLOAT_BYTES;
  const inBlocks = (bytes: number): number => bytes - (bytes > blockBytes ? bytes % blockBytes : 0);

  if (mustSpill(dataset, budget)) {
    const [{ bytes }] = cutWindows(dataset, tileRows, inBlocks(budget.window));
    const slots = [claim(banks[0], bytes), claim(banks[0], bytes)];
    const { spillRows } = await import('../spill.js');
    const spill = await spillRows(dataset, tileRows, inBlocks(budget.window));
    const threadPool = new ThreadPool(module, banks, threads);
    return {
      banks,
      threadPool,
      async *each(): AsyncIterable<Shard> {
        for await (const index of spill.stream(slots))
          yield { ...spill.windows[index], bank: 0, address: slots[index % 2].byteOffset };
      },
      close(): Promise<void> {
        spill.close();
        return release(threadPool);
      },
    };
  }

  const windows = cutWindows(dataset, tileRows, inBlocks(tuning.shardBytes ?? SHARD_BYTES));
  const targets = windows.map(({ bytes }, index) => claim(banks[index] ?? addBank(), bytes));
  const threadPool = new ThreadPool(module, banks, threads);
  try {
    if (onCpu(dataset.scanner).kind === 'threads') await packInPlace(dataset, banks, threadPool, windows[0].rows);
    else
      await packRows(dataset, tileRows, Math.ceil(windows[0].rows / tileRows), () => {
        const { buffer, byteOffset, length } = targets.shift() as Uint8Array;
        return new Float32Array(buffer, byteOffset, length / FLOAT_BYTES);
      });
  } catch (error) {
    await release(threadPool);
    throw error;
  }
  return {
    banks,
    threadPool,
    bounds: mustSpill(dataset, { ...budget, resident: budget.resident / (1 + BOUNDS_SHARE) })
      ? undefined
      : new Bounds(banks),
    each: () => windows.map((window, bank) => ({ ...window, bank, address: ROWS_ADDRESS })),
    close: () => release(threadPool),
  };
}

/** Has the threads write the tiles straight into the banks, so that they share the first touch of that memory. */
async function packInPlace(
  dataset: Dataset,
  banks: readonly MemoryBank[],
  threadPool: ThreadPool,
  shardRows: number,
): Promise<void> {
  const { tileRows } = banks[0].kernel;
  const windows = banks.map((bank, index) => new RawWindow(threadPool, bank, index, packPlan(dataset, tileRows)));
  const next = (first: number): [RawWindow, number] => [
    windows[Math.floor(first / shardRows)],
    Math.min(windows[0].capacity, shardRows - (first % shardRows)),
  ];
  for await (const { window, first } of fillWindows(dataset, next)) {
    const address = ROWS_ADDRESS + (first % shardRows) * columnsOf(dataset) * FLOAT_BYTES;
    await packWindow(window, banks[Math.floor(first / shardRows)].memory, dataset, address, tileRows);
  }
}
