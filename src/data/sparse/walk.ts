/** The walk over the complete rows of a sparse data set. */

import type { Dataset } from '../dataset.js';
import type { Frame } from '../frame.js';
import { RowCursor, type SparseReader } from './reader.js';

/** The cells between two looks at the signal. */
const SLICE_CELLS = 2 ** 20;

export function readerOf({ reader }: Dataset): SparseReader {
  return reader as SparseReader;
}

/** The positions of the complete rows among all. */
export function completeRows({ rows, stats: { skipped } }: Dataset): Int32Array {
  const positions = new Int32Array(rows);
  for (let at = 0, before = 0; at < rows; at++) {
    while (skipped[before] === at + before) before++;
    positions[at] = at + before;
  }
  return positions;
}

/** A row's weight in working units, by its position among all. */
export function weightAt({ stats: { weights }, weightUnit }: Dataset, position: number): number {
  return weights ? weights[position] / weightUnit : 1;
}

/** Gets a row, its weight, and its position among all. It ends the walk by giving true. */
type Visit = (row: RowCursor, weight: number, position: number) => unknown;

export async function eachSparseRow(dataset: Dataset, visit: Visit, frame: Frame = dataset.frame): Promise<void> {
  const cursor = new RowCursor(readerOf(dataset), frame);
  const positions = completeRows(dataset);
  // A loop inside an async function is optimised late, or never.
  function walk(from: number): number {
    let next = from;
    for (let cells = 0; next < positions.length && cells < SLICE_CELLS; cells += 1 + cursor.length) {
      const position = positions[next++];
      cursor.load(position);
      if (visit(cursor, weightAt(dataset, position), position) === true) return positions.length;
    }
    return next;
  }
  for (let next = 0; next < positions.length; await dataset.checkCancelled()) next = walk(next);
}
