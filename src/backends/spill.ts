import type { Dataset } from '../data/dataset.js';
import type { Budget } from '../data/memory.js';
import { ByteStore, readAhead } from '../data/sources/store.js';
import { columnsOf, FLOAT_BYTES, packRows, type RowSizes } from './layout.js';

/** Consecutive rows, in whole tiles. */
export interface Window {
  first: number;
  rows: number;
  bytes: number;
}

/** Rows that lie on disk in a back end's own layout, so that a pass reads them straight into place. */
export interface Spill {
  windows: Window[];
  /** Gives each window's index, once it is in the array of its slot, `index % 2`. */
  stream(slots: readonly Uint8Array[]): AsyncIterable<number>;
  close(): void;
}

/** Cuts the rows into windows of at most `bytes`, or of one tile. */
export function cutWindows(dataset: RowSizes, height: number, bytes: number): Window[] {
  const tileBytes = height * columnsOf(dataset) * FLOAT_BYTES;
  const step = height * Math.max(1, Math.floor(bytes / tileBytes));
  return Array.from({ length: Math.ceil(dataset.rows / step) }, (_, index) => {
    const rows = Math.min(step, dataset.rows - index * step);
    return { first: index * step, rows, bytes: Math.ceil(rows / height) * tileBytes };
  });
}

export function mustSpill(dataset: RowSizes, { resident }: Budget): boolean {
  return dataset.rows * columnsOf(dataset) * FLOAT_BYTES > resident;
}

/** Hands each window of packed rows to `take`, in one reused array. */
export function packWindows(
  dataset: Dataset,
  height: number,
  windows: readonly Window[],
  take: (packed: Float32Array<ArrayBuffer>, window: Window) => Promise<void>,
): Promise<void> {
  const staging = new Float32Array(windows[0].bytes / FLOAT_BYTES);
  let index = 0;
  const current = (): Float32Array<ArrayBuffer> => staging.subarray(0, windows[index].bytes / FLOAT_BYTES);
  return packRows(dataset, height, Math.ceil(windows[0].rows / height), current, () =>
    take(current(), windows[index++]),
  );
}

export async function spillRows(dataset: Dataset, height: number, windowBytes: number): Promise<Spill> {
  const windows = cutWindows(dataset, height, windowBytes);
  const store = new ByteStore(0);
  try {
    await packWindows(dataset, height, windows, (packed) => store.append(packed));
  } catch (error) {
    store.close();
    throw error;
  }
  return {
    windows,
    stream: (slots) =>
      readAhead(windows.length, async (index, slot) => {
        await store.read(index * windows[0].bytes, slots[slot].subarray(0, windows[index].bytes));
        return index;
      }),
    close: () => store.close(),
  };
}
