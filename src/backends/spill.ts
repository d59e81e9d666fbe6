import type { Dataset } from '../data/dataset.js';
import { ByteStore, readAhead } from '../data/sources/store.js';
import { cutWindows, packWindows, type Window } from './windows.js';

/** Rows that lie on disk in a back end's own layout, so that a pass reads them straight into place. */
export interface Spill {
  windows: Window[];
  /** Gives each window's index, once it is in the array of its slot, `index % 2`. */
  stream(slots: readonly Uint8Array[]): AsyncIterable<number>;
  close(): void;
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
