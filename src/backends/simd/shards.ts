import type { SessionRequest } from '../../engine/session.js';
import { columnsOf, FLOAT_BYTES, packRows } from '../layout.js';
import { cutWindows, mustSpill, spillRows, type Window } from '../spill.js';
import { Kernel } from './kernel.js';
import { releaseMemory, reserve, takeMemory } from './memory.js';

/** A memory ends at 4 GiB, and holds the pass's own arrays after the rows. */
const SHARD_BYTES = 2 ** 30;
/** The most tiles in a block, which has a power of two of them. */
export const MOST_BLOCK_TILES = 128;
/** The address of the first row. Address 0 stands for "none". */
const ROWS_ADDRESS = 64;

/** A memory, and the main thread's instance on it. */
export interface MemoryBank {
  memory: WebAssembly.Memory;
  kernel: Kernel;
  /** The first address after the rows. */
  free: number;
}

export function createBank(module: WebAssembly.Module): MemoryBank {
  const memory = takeMemory();
  return { memory, kernel: new Kernel(module, memory), free: ROWS_ADDRESS };
}

interface Shard extends Window {
  bank: number;
  address: number;
}

/** The rows: all in memory, or passing through it from disk. */
export interface Shards {
  banks: MemoryBank[];
  each(): AsyncIterable<Shard> | Iterable<Shard>;
  close(): void;
}

export async function loadShards(
  module: WebAssembly.Module,
  { dataset, budget, tuning }: SessionRequest,
): Promise<Shards> {
  const banks: MemoryBank[] = [];
  const addBank = (): MemoryBank => banks[banks.push(createBank(module)) - 1];
  const claim = (bank: MemoryBank, bytes: number): Uint8Array => {
    bank.free += bytes;
    reserve(bank.memory, bank.free);
    return new Uint8Array(bank.memory.buffer, bank.free - bytes, bytes);
  };
  const release = (): void => {
    for (const { memory } of banks) releaseMemory(memory);
  };
  const { tileRows } = addBank().kernel;
  // Windows of whole blocks give the bits of one piece.
  const blockBytes = MOST_BLOCK_TILES * tileRows * columnsOf(dataset) * FLOAT_BYTES;
  const inBlocks = (bytes: number): number => bytes - (bytes > blockBytes ? bytes % blockBytes : 0);

  if (mustSpill(dataset, budget)) {
    const [{ bytes }] = cutWindows(dataset, tileRows, inBlocks(budget.window));
    const slots = [claim(banks[0], bytes), claim(banks[0], bytes)];
    const spill = await spillRows(dataset, tileRows, inBlocks(budget.window));
    return {
      banks,
      async *each(): AsyncIterable<Shard> {
        for await (const index of spill.stream(slots))
          yield { ...spill.windows[index], bank: 0, address: slots[index % 2].byteOffset };
      },
      close(): void {
        spill.close();
        release();
      },
    };
  }

  const windows = cutWindows(dataset, tileRows, inBlocks(tuning.shardBytes ?? SHARD_BYTES));
  const targets = windows.map(({ bytes }, index) => claim(banks[index] ?? addBank(), bytes));
  await packRows(dataset, tileRows, Math.ceil(windows[0].rows / tileRows), () => {
    const { buffer, byteOffset, length } = targets.shift() as Uint8Array;
    return new Float32Array(buffer, byteOffset, length / FLOAT_BYTES);
  });
  return {
    banks,
    each: () => windows.map((window, bank) => ({ ...window, bank, address: ROWS_ADDRESS })),
    close: release,
  };
}
