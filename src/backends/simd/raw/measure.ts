/** The pass that checks the rows and takes their ranges and moments, all in one reading. */

import type { Matrix } from '../../../data/matrix.js';
import { checkRow, isWeight, keepSpacedRows } from '../../../data/stats/measure.js';
import { RunningMoments } from '../../../data/stats/running-moments.js';
import type { DataStats } from '../../../data/stats/stats.js';
import type { Missing } from '../../../data/transforms/missing-values.js';
import { type RawWindow, tableBytes } from './window.js';

/** The numbers in front of a slot's tables. `measure` in kernels/raw has the layout. */
const HEADER = 4;

export function measureSlotBytes(features: number, blockRows: number): number {
  return 8 * HEADER + 6 * tableBytes(features) + 4 * blockRows;
}

function addBlock(features: number, moments: RunningMoments, slot: Float64Array, keepsMissing: boolean): void {
  const length = tableBytes(features) / 8;
  for (let col = 0, at = HEADER; col < features; col++, at++) {
    const weight = keepsMissing ? slot[at + 5 * length] : slot[0];
    const difference = slot[at + 3 * length] / weight;
    const scatter = slot[at + 4 * length] - difference * difference * weight;
    moments.addColumn(col, weight, slot[at], difference, scatter, slot[at + length], slot[at + 2 * length]);
  }
  moments.endBlock(slot[0]);
}

async function measureWindow(
  window: RawWindow,
  stats: DataStats,
  moments: RunningMoments,
  missing: Missing,
): Promise<void> {
  const { features } = stats;
  const { blockRows, values, weights } = window;
  const keepsMissing = missing === 'keep';
  // A bad weight is refused when its row's turn comes, after the rows before it, and only if the row is complete.
  const doubtful = stats.weights ? copyWeights(stats.weights, stats.rows, weights.subarray(0, window.rows)) : [];
  const slots = await window.run(keepsMissing ? 'measureIncomplete' : 'measure', stats.weights !== null);
  const rowAt = (row: number): Matrix['data'] => values.subarray(row * features, (row + 1) * features);
  for (const [block, slot] of slots.entries()) {
    const first = block * blockRows;
    const rows = Math.min(blockRows, window.rows - first);
    const listed = new Uint32Array(slot.buffer, slot.byteOffset + measureSlotBytes(features, 0), slot[2]);
    const suspects = new Set([
      ...Array.from(listed, (row) => first + row),
      ...doubtful.filter((row) => row >= first && row < first + rows),
    ]);
    for (const row of [...suspects].sort((a, b) => a - b)) checkRow(stats, rowAt(row), stats.rows + row, missing);
    if (keepsMissing && slot[3] > 0) stats.hasMissing = true;
    if (slot[1] === 0) continue;
    addBlock(features, moments, slot, keepsMissing);
    keepSpacedRows(stats.spaced, weights.subarray(first, first + rows), slot[1], (row) =>
      Float64Array.from(rowAt(first + row)),
    );
  }
  stats.rows += window.rows;
  window.rows = 0;
}

/** Copies the weights of a window's rows. One that is not valid becomes 0, and its row is listed. */
function copyWeights(weights: ArrayLike<number>, first: number, into: Float64Array): number[] {
  const doubtful: number[] = [];
  for (let row = 0; row < into.length; row++) {
    const weight = first + row < weights.length ? weights[first + row] : 1;
    into[row] = isWeight(weight) ? weight : 0;
    if (!isWeight(weight)) doubtful.push(row);
  }
  return doubtful;
}

/** Fills empty statistics from all rows. */
export async function measureRows(
  window: RawWindow,
  stats: DataStats,
  chunks: AsyncIterable<Matrix>,
  missing: Missing,
): Promise<void> {
  const moments = new RunningMoments(stats);
  for await (const chunk of chunks) {
    for (let from = 0; from < chunk.rows; ) {
      from = window.add(chunk, from);
      if (window.rows === window.capacity) await measureWindow(window, stats, moments, missing);
    }
  }
  if (window.rows > 0) await measureWindow(window, stats, moments, missing);
  moments.finish();
}
