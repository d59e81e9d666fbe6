import { cellError, InputError, type Warning, warning } from '../errors.js';
import { phrase, rowName, setting } from '../phrase.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import { count, show } from '../text.js';
import type { DataStats, Input } from './contracts.js';
import type { Matrix } from './matrix.js';

export type Missing = 'error' | 'skip';

/** The largest value in any data. The squares of larger ones overflow f64. */
export const LARGEST_VALUE = 1e140;
const SPACED_ROWS = 128;

/** Reads the data once and refuses what no back end may see. */
export async function collectStats(
  input: Input,
  weights: ArrayLike<number> | null,
  missing: Missing,
  checkCancelled: CancellationCheck,
): Promise<DataStats> {
  if (input.remote) return input.remote.stats(input);
  let stats = emptyStats(input, weights, 0);
  let rowWeights = new Float64Array(0);
  for await (const chunk of input.chunks()) {
    if (stats.rows === 0) stats = emptyStats(input, weights, chunk.cols);
    if (rowWeights.length < chunk.rows) rowWeights = new Float64Array(chunk.rows);
    weighRows(stats, chunk, missing, rowWeights);
    addColumns(stats, chunk, rowWeights);
    stats.rows += chunk.rows;
    await checkCancelled();
  }
  if (weights && weights.length !== stats.rows) {
    const message = `There are ${count(weights.length, 'weight')} for ${count(stats.rows, 'row')}. Give one per row.`;
    throw new InputError('invalid-weights', message, { option: 'weights' });
  }
  return stats;
}

function emptyStats(input: Input, weights: ArrayLike<number> | null, features: number): DataStats {
  return {
    input,
    weights,
    rows: 0,
    features,
    skipped: [],
    totalWeight: 0,
    min: new Float64Array(features).fill(Number.POSITIVE_INFINITY),
    max: new Float64Array(features).fill(Number.NEGATIVE_INFINITY),
    sum: new Float64Array(features),
    spaced: { rows: [], stride: 1, counted: 0 },
  };
}

/** Checks a chunk's rows, and writes their weights. A skipped row has none. */
function weighRows(stats: DataStats, { data, rows, cols }: Matrix, missing: Missing, into: Float64Array): void {
  const { weights, spaced } = stats;
  let { totalWeight } = stats;
  let invalid = nextInvalid(data, 0);
  for (let row = 0; row < rows; row++) {
    const index = stats.rows + row;
    const end = (row + 1) * cols;
    const complete = invalid >= end;
    for (; invalid < end; invalid = nextInvalid(data, invalid + 1)) {
      if (missing === 'error' || !Number.isNaN(data[invalid]))
        throw badCell(data[invalid], index, stats.input.names?.[invalid % cols] ?? invalid % cols);
    }
    if (!complete) stats.skipped.push(index);
    const weight = !complete ? 0 : weights && index < weights.length ? checkedWeight(weights[index], index) : 1;
    into[row] = weight;
    if (weight === 0) continue;
    totalWeight += weight;
    // The stride is a power of two.
    if ((spaced.counted++ & (spaced.stride - 1)) === 0) keepSpacedRow(spaced, data.subarray(end - cols, end));
  }
  stats.totalWeight = totalWeight;
}

/** The first cell from `from` on that is missing or too large, or else the length. */
function nextInvalid(data: Matrix['data'], from: number): number {
  let at = from;
  while (at < data.length && Math.abs(data[at]) <= LARGEST_VALUE) at++;
  return at;
}

function addColumns({ min, max, sum }: DataStats, { data, rows, cols }: Matrix, weights: Float64Array): void {
  for (let col = 0; col < cols; col++) {
    let low = min[col];
    let high = max[col];
    let total = sum[col];
    for (let row = 0, at = col; row < rows; row++, at += cols) {
      if (weights[row] === 0) continue;
      const value = data[at];
      if (value < low) low = value;
      if (value > high) high = value;
      total += weights[row] * value;
    }
    min[col] = low;
    max[col] = high;
    sum[col] = total;
  }
}

function keepSpacedRow(spaced: DataStats['spaced'], row: ArrayLike<number>): void {
  if (spaced.rows.push(Float64Array.from(row)) < SPACED_ROWS) return;
  spaced.rows = spaced.rows.filter((_, at) => at % 2 === 0);
  spaced.stride *= 2;
}

function checkedWeight(weight: number, row: number): number {
  if (typeof weight === 'number' && weight >= 0 && weight <= LARGEST_VALUE) return weight;
  const message = phrase`${rowName(row)} has the weight ${show(weight)}. Weights must be finite numbers, 0 or more.`;
  throw new InputError('invalid-weights', message, { option: 'weights', row, value: weight });
}

function badCell(value: number, row: number, column: number | string): InputError {
  const cell = { row, column, value };
  if (Number.isNaN(value)) {
    const remedy = phrase`Fill it in, or pass ${setting('missing', 'skip')} to leave such rows out.`;
    return cellError('missing-value', cell, phrase`is missing${{ text: ' (NaN, null or undefined)' }}. ${remedy}`);
  }
  const remedy = `Values must lie within ±${LARGEST_VALUE}: correct it, or remove the row.`;
  return cellError('out-of-range', cell, `holds ${value}. ${remedy}`);
}

export function skippedWarnings({ skipped, rows }: DataStats): Warning[] {
  const message = `Skipped ${count(skipped.length, 'incomplete row')} out of ${rows}. A skipped row has the label -1.`;
  return skipped.length > 0 ? [warning('skipped-rows', message)] : [];
}
