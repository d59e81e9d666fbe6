/** The pass that checks the rows and takes their ranges and moments, all in one reading. */

import type { DataStats, Missing } from '../../../data/contracts.js';
import type { Matrix } from '../../../data/matrix.js';
import { checkRow, isWeight, keepSpacedRows } from '../../../data/stats.js';
import { type RawWindow, tableBytes } from './window.js';

/** The numbers in front of a slot's tables. `measure` in kernels/raw has the layout. */
const HEADER = 4;

export function measureSlotBytes(features: number, blockRows: number): number {
  return 8 * HEADER + 5 * tableBytes(features) + 4 * blockRows;
}

/** The mean and the scatter of each feature, to which blocks are added by the rule of Chan, Golub and LeVeque (1979). */
interface RunningMoments {
  /** The first row with weight. The mean is kept as its gap from there, which loses nothing far from 0. */
  pivot: Float64Array;
  mean: Float64Array;
  scatter: Float64Array;
}

function addBlock(stats: DataStats, moments: RunningMoments, slot: Float64Array): void {
  const { features, min, max } = stats;
  const { pivot, mean, scatter } = moments;
  const [weight, length] = [slot[0], tableBytes(features) / 8];
  if (stats.totalWeight === 0) pivot.set(slot.subarray(HEADER, HEADER + features));
  const share = weight / (stats.totalWeight + weight);
  for (let col = 0, at = HEADER; col < features; col++, at++) {
    min[col] = Math.min(min[col], slot[at + length]);
    max[col] = Math.max(max[col], slot[at + 2 * length]);
    const own = slot[at + 3 * length] / weight;
    const gap = slot[at] - pivot[col] + own - mean[col];
    scatter[col] += slot[at + 4 * length] - own * own * weight + gap * gap * share * stats.totalWeight;
    mean[col] += share * gap;
  }
  stats.totalWeight += weight;
}

async function measureWindow(
  window: RawWindow,
  stats: DataStats,
  moments: RunningMoments,
  missing: Missing,
): Promise<void> {
  const { features } = stats;
  const { blockRows, values, weights } = window;
  // A bad weight is refused when its row's turn comes, after the rows before it, and only if the row is complete.
  const doubtful = stats.weights ? copyWeights(stats.weights, stats.rows, weights.subarray(0, window.rows)) : [];
  const slots = await window.run('measure', stats.weights !== null);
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
    if (slot[1] === 0) continue;
    addBlock(stats, moments, slot);
    keepSpacedRows(stats.spaced, weights.subarray(first, first + rows), slot[1], (row) => rowAt(first + row));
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
  const [pivot, mean, scatter] = [0, 1, 2].map(() => new Float64Array(stats.features));
  const moments = { pivot, mean, scatter };
  for await (const chunk of chunks) {
    for (let from = 0; from < chunk.rows; ) {
      from = window.add(chunk, from);
      if (window.rows === window.capacity) await measureWindow(window, stats, moments, missing);
    }
  }
  if (window.rows > 0) await measureWindow(window, stats, moments, missing);
  stats.sum = mean.map((gap, col) => (pivot[col] + gap) * stats.totalWeight);
  stats.moments = { pivot, mean, variance: scatter.map((own) => Math.max(0, own) / stats.totalWeight) };
}
