import { cellError, InputError, type Warning, warning } from '../../errors.js';
import { phrase, rowName, setting } from '../../phrase.js';
import type { CancellationCheck } from '../../platform/cancellation.js';
import { count, show } from '../../text.js';
import type { Measurement } from '../dataset.js';
import type { Matrix } from '../matrix.js';
import type { Scanner } from '../scanner.js';
import { HOST_SCANNER } from '../scanner.js';
import type { Schema } from '../schema.js';
import { directionOf } from '../schema.js';
import type { RowReader } from '../sources/reader.js';
import type { Missing } from '../transforms/missing-values.js';
import type { DataStats } from './stats.js';
import { emptyStats } from './stats.js';

/** The largest value in any data. The squares of larger ones overflow f64. */
export const LARGEST_VALUE = 1e140;
const SPACED_ROWS = 128;

/** The most values that the host checks by itself. A scanner would not repay its start on fewer. */
const HOST_CELLS = 2 ** 17;

/** How a call checks its rows. */
export interface Checks {
  weights: ArrayLike<number> | null;
  missing: Missing;
  checkCancelled: CancellationCheck;
}

/** Opens a scanner for so many rows, or 0 if unknown. `isF32` says whether a GPU could take them as they are. */
export type OpenScanner = (shape: { rows: number; features: number; isF32: boolean }) => Promise<Scanner>;

/** Reads the rows once, and refuses what no back end may see. `openScanner` is asked only if the data is large. */
export async function measure(reader: RowReader, checks: Checks, openScanner?: OpenScanner): Promise<Measurement> {
  const ahead = await peek(reader.rawChunks(), openScanner ? HOST_CELLS : 0, checks.checkCancelled);
  const size = { rows: reader.input.rows ?? 0, features: ahead.cols };
  const isF32 = ahead.isF32 && !reader.hasSteps && checks.missing !== 'keep';
  const scanner = ahead.isLarge && openScanner ? await openScanner({ ...size, isF32 }) : HOST_SCANNER;
  return measureWith(scanner, reader, ahead, checks);
}

/** `measure` with a given scanner. `chunks` are the reader's raw ones, from the first on. */
export async function measureWith(
  scanner: Scanner,
  reader: RowReader,
  { chunks, cols }: { chunks: AsyncIterable<Matrix>; cols: number },
  checks: Checks,
): Promise<Measurement> {
  const { weights, missing } = checks;
  const stats = emptyStats(reader.schema, weights, cols);
  if (scanner.kind === 'host') await measureOnHost(stats, reader.finish(chunks), missing);
  else if (scanner.kind === 'threads') await scanner.measure(reader, stats, chunks, missing);
  else if (!(await scanner.measure(reader, stats, chunks, missing)))
    return measureWith(scanner.fallback, reader, await peek(reader.rawChunks(), 0, checks.checkCancelled), checks);
  checkWeightCount(stats);
  return { stats, reader, scanner };
}

export function checkWeightCount({ weights, rows }: DataStats): void {
  if (!weights || weights.length === rows) return;
  const message = `There are ${count(weights.length, 'weight')} for ${count(rows, 'row')}. Give one per row.`;
  throw new InputError('invalid-weights', message, { option: 'weights' });
}

/** Reads ahead until more than so many values have come, and gives all chunks from the first on. */
async function peek(
  source: AsyncIterable<Matrix>,
  cells: number,
  checkCancelled: CancellationCheck,
): Promise<{ chunks: AsyncIterable<Matrix>; cols: number; isLarge: boolean; isF32: boolean }> {
  const iterator = source[Symbol.asyncIterator]();
  const held: Matrix[] = [];
  let next = await iterator.next();
  for (let left = cells; !next.done && next.value.data.length <= left; next = await iterator.next()) {
    held.push({ ...next.value, data: next.value.data.slice() });
    left -= next.value.data.length;
  }
  async function* chunks(): AsyncIterable<Matrix> {
    try {
      yield* held;
      for (; !next.done; next = await iterator.next()) {
        yield next.value;
        await checkCancelled();
      }
    } finally {
      await iterator.return?.();
    }
  }
  const first: Matrix | undefined = held[0] ?? next.value;
  return { chunks: chunks(), cols: first?.cols ?? 0, isLarge: !next.done, isF32: first?.data instanceof Float32Array };
}

async function measureOnHost(stats: DataStats, chunks: AsyncIterable<Matrix>, missing: Missing): Promise<void> {
  let weights = new Float64Array(0);
  const incomplete = missing === 'keep' ? await import('./present-values.js') : undefined;
  const moments = incomplete && new incomplete.RunningMoments(stats);
  for await (const chunk of chunks) {
    const { data, rows, cols } = chunk;
    if (weights.length < rows) weights = new Float64Array(rows);
    const counted = weighRows(stats, chunk, missing, weights);
    if (moments) incomplete.addPresent(moments, chunk, weights);
    else addColumns(stats, chunk, weights);
    keepSpacedRows(stats.spaced, weights.subarray(0, rows), counted, (row) =>
      Float64Array.from(data.subarray(row * cols, (row + 1) * cols)),
    );
    stats.rows += rows;
  }
  moments?.finish();
}

/** Checks a chunk's rows, and writes their weights. A skipped row has none. Gives the number of rows with weight. */
function weighRows(stats: DataStats, { data, rows, cols }: Matrix, missing: Missing, into: Float64Array): number {
  const { weights } = stats;
  let counted = 0;
  let invalid = nextInvalid(data, 0);
  for (let row = 0, end = cols; row < rows; row++, end += cols) {
    const index = stats.rows + row;
    into[row] = 0;
    const weight = weights && index < weights.length ? weights[index] : 1;
    if (invalid >= end && isWeight(weight)) into[row] = weight;
    else {
      if (checkRow(stats, data.subarray(end - cols, end), index, missing)) into[row] = weight;
      invalid = nextInvalid(data, end);
    }
    stats.totalWeight += into[row];
    if (into[row] > 0) counted++;
  }
  return counted;
}

/** The first cell from `from` on that is missing or too large, or else the length. */
function nextInvalid(data: Matrix['data'], from: number): number {
  let at = from;
  while (at < data.length && Math.abs(data[at]) <= LARGEST_VALUE) at++;
  return at;
}

export function isWeight(weight: unknown): boolean {
  return typeof weight === 'number' && weight >= 0 && weight <= LARGEST_VALUE;
}

/** Refuses a row with a bad value or weight, unless it is only incomplete. Says whether such a row is kept. */
export function checkRow(stats: DataStats, values: Matrix['data'], row: number, missing: Missing): boolean {
  let missingCount = 0;
  for (let col = nextInvalid(values, 0); col < values.length; col = nextInvalid(values, col + 1), missingCount++)
    if (missing === 'error' || !Number.isNaN(values[col])) throw badRow(stats.schema, values, row, col);
  if (missingCount > 0 && (missing === 'skip' || missingCount === values.length)) {
    stats.skipped.push(row);
    return false;
  }
  const weight = stats.weights && row < stats.weights.length ? stats.weights[row] : 1;
  if (missingCount > 0 && isWeight(weight)) {
    stats.hasMissing = true;
    return true;
  }
  const message = phrase`${rowName(row)} has the weight ${show(weight)}. Weights must be finite numbers, 0 or more.`;
  throw new InputError('invalid-weights', message, { option: 'weights', row, value: weight });
}

/** Keeps every `stride`-th row with weight, of a run in which `counted` have weight. `rowAt` gives a copy. */
export function keepSpacedRows(
  spaced: DataStats['spaced'],
  weights: Float64Array | null,
  counted: number,
  rowAt: (row: number) => ArrayLike<number>,
): void {
  const before = spaced.counted;
  spaced.counted += counted;
  const nextAfter = (rank: number): number => Math.ceil(rank / spaced.stride) * spaced.stride;
  let row = -1;
  let seen = before;
  for (let rank = nextAfter(before); rank < spaced.counted; rank = nextAfter(rank + 1)) {
    while (weights && seen <= rank) if (weights[++row] > 0) seen++;
    if (spaced.rows.push(rowAt(weights ? row : rank - before)) < SPACED_ROWS) continue;
    spaced.rows = spaced.rows.filter((_, at) => at % 2 === 0);
    spaced.stride *= 2;
  }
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

const ALL_ZERO = 'its values are all 0';
/** The rows that each metric cannot take. */
const FLAT: Record<string, string> = {
  cosine: ALL_ZERO,
  hellinger: ALL_ZERO,
  kl: ALL_ZERO,
  correlation: 'its values are all the same',
};

function badRow({ names, transforms }: Schema, values: Matrix['data'], row: number, col: number): InputError {
  const direction = directionOf(transforms);
  if (direction && values.every(Number.isNaN)) {
    const message = phrase`${rowName(row)} has no direction, since ${FLAT[direction]} or missing. Remove it, or pass ${setting('missing', 'skip')} to leave such rows out.`;
    return new InputError('no-direction', message, { row });
  }
  const value = values[col];
  const cell = { row, column: names?.[col] ?? col, value };
  if (Number.isNaN(value)) {
    const remedy = phrase`Fill it in, or pass ${setting('missing', 'skip')} to leave such rows out.`;
    return cellError('missing-value', cell, phrase`is missing${{ text: ' (NaN, null or undefined)' }}. ${remedy}`);
  }
  const markers = setting('missingValues', Number.isFinite(value) ? [value] : ['Inf', '-Inf']);
  const remedy = phrase`Values must lie within ±${LARGEST_VALUE}: correct it, or if it means missing, pass ${markers}.`;
  return cellError('out-of-range', cell, phrase`holds ${value}. ${remedy}`);
}

/** The share of skipped rows from which it is worth saying how to keep them. */
const MANY_SKIPPED = 0.1;

/** `canKeep` says whether the call could have had `missing: 'keep'`. `transforms` are those of its rows. */
export function skippedWarnings(
  { skipped, rows }: { rows: number; skipped: { length: number } },
  canKeep: boolean = false,
  transforms: Schema['transforms'] = [],
): Warning[] {
  const fault = transforms[0]?.name === 'text' ? 'it has no known word' : FLAT[transforms.at(-1)?.name ?? ''];
  const flat = fault ? ` A row counts as one if ${fault}.` : '';
  const keep =
    canKeep && skipped.length > MANY_SKIPPED * rows
      ? phrase` To cluster them by the values that they have, pass ${setting('missing', 'keep')}.`
      : '';
  const message = phrase`Skipped ${count(skipped.length, 'incomplete row')} out of ${rows.toLocaleString('en')}.${flat} A skipped row has the label -1.${keep}`;
  return skipped.length > 0 ? [warning('skipped-rows', message)] : [];
}
