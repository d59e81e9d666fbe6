/** The cutting of rows into pieces that a back end loads one at a time. */

import type { Dataset } from '../data/dataset.js';
import type { Budget } from '../data/memory.js';
import { columnsOf, FLOAT_BYTES, packRows, type RowSizes } from './layout.js';

/** Consecutive rows, in whole tiles. */
export interface Window {
  first: number;
  rows: number;
  bytes: number;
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
