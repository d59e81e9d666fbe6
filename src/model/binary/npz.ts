/**
 * A model as a file that NumPy opens. It is a ZIP archive of `centers.npy`, in f64, and `model.json`, which has
 * `binaryVersion` and the other fields of the saved model. Centers that are categories stay among those.
 */

import { npyStart } from '../../data/npy-start.js';
import type { SavedModel } from '../model.js';
import { type Entry, zip } from './zip.js';

export const BINARY_VERSION = 1;
export const CENTERS = 'centers.npy';
export const FIELDS = 'model.json';
export const VALUE_BYTES = 8;

function centersEntry(centers: readonly number[][]): Entry {
  const cols = centers[0].length;
  const start = npyStart('f8', [centers.length, cols], false);
  return {
    name: CENTERS,
    size: start.length + VALUE_BYTES * centers.length * cols,
    fill(into: Uint8Array): void {
      into.set(start);
      const view = new DataView(into.buffer, into.byteOffset + start.length);
      for (const [i, center] of centers.entries())
        for (let j = 0; j < cols; j++) view.setFloat64(VALUE_BYTES * (i * cols + j), center[j], true);
    },
  };
}

export function toNpz(saved: SavedModel): Uint8Array<ArrayBuffer> {
  const { centers, ...rest } = saved;
  const isArray = centers.length > 0 && !saved.state.categories;
  const text = new TextEncoder().encode(JSON.stringify({ binaryVersion: BINARY_VERSION, ...(isArray ? rest : saved) }));
  const fields: Entry = { name: FIELDS, size: text.length, fill: (into) => into.set(text) };
  return zip(isArray ? [centersEntry(centers), fields] : [fields]);
}
