/** Samples of sparse rows, as their positions among all rows. */

import type { Dataset } from '../../data/dataset.js';
import { MAX_FEATURES } from '../../data/matrix.js';
import { type Sample, SampleBuilder } from '../../data/points.js';
import type { Csr } from '../../data/sparse/csr.js';
import { denseChunks } from '../../data/sparse/dense.js';
import type { RowCursor } from '../../data/sparse/reader.js';
import { eachSparseRow, readerOf } from '../../data/sparse/walk.js';
import type { Moments } from '../../data/transforms/scaling.js';
import { dot } from '../../math/arrays.js';
import type { Random } from '../../math/random.js';
import type { Draw } from '../draw.js';

/** Some rows with the weights at which they stand for all. */
export interface Picks {
  positions: number[];
  weights: number[];
}

/** Weighted sparse rows in working coordinates, without their floor. */
export interface SparseSample {
  rows: number;
  matrix: Csr;
  weights: Float64Array;
}

/** The rows that `drawAt` would draw from the same rows if they were dense. */
export async function pickAt(dataset: Dataset, { mean, spread, size, totalWeight, places }: Draw): Promise<Picks> {
  const { floor } = readerOf(dataset);
  const origin = mean.map((value) => value - floor);
  const atZero = dot(origin, origin);
  const picks: Picks = { positions: [], weights: [] };
  let expected = 0;
  let drawn = 0;
  await eachSparseRow(dataset, ({ indices, values, length }, weight, position) => {
    if (weight === 0) return;
    let squared = atZero;
    for (let at = 0; places && spread > 0 && at < length; at++)
      squared += values[at] * (values[at] - 2 * origin[indices[at]]);
    const drawsPerWeight = (size * (1 + (spread > 0 ? squared / spread ** 2 : 1))) / (2 * totalWeight);
    const before = drawn;
    expected += weight * drawsPerWeight;
    while (places && places[drawn] < expected) drawn++;
    if (places && drawn === before) return;
    picks.positions.push(position);
    picks.weights.push(places ? (drawn - before) / drawsPerWeight : weight);
  });
  return picks;
}

/** All rows with weight if there are at most `size`. Otherwise a draw by weight, or with `moments` by importance. */
export function pickRows(
  dataset: Dataset,
  size: number,
  random: Random,
  { mean, spread }: Pick<Moments, 'mean' | 'spread'> = { mean: new Float64Array(0), spread: 0 },
): Promise<Picks> {
  const places = dataset.rows <= size ? null : new Float64Array(size).map((_, unit) => unit + random());
  return pickAt(dataset, { mean, spread, size, totalWeight: dataset.totalWeight, places, spareRows: 0 });
}

/** So many rows, or fewer if those would have more than so many cells, but never under `least`. */
export function affordableRows(dataset: Dataset, rows: number, cells: number, least: number): number {
  const { matrix } = readerOf(dataset);
  return Math.max(least, Math.min(rows, Math.floor((cells * matrix.rows) / (matrix.data.length + 1))));
}

const BITS: Float32Array = new Float32Array(1);
const WORD: Int32Array = new Int32Array(BITS.buffer);

/** A number from 0 to 1 that is the same for rows that are equal in f32, in whatever order they have their cells. */
export function fingerprintOf(indices: ArrayLike<number>, values: ArrayLike<number>, from: number, to: number): number {
  let high = 0;
  let low = 0;
  for (let at = from; at < to; at++) {
    if (values[at] === 0) continue;
    BITS[0] = values[at];
    let mixed = Math.imul(WORD[0] ^ Math.imul(indices[at] + 1, 0x9e3779b1), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
    high = (high + (mixed ^ (mixed >>> 16))) | 0;
    low = (low + Math.imul(mixed ^ (mixed >>> 11) ^ indices[at], 0x27d4eb2f)) | 0;
  }
  return (high >>> 0) / 2 ** 32 + (low >>> 12) / 2 ** 52;
}

/** The first `wanted` rows that differ from each other and carry weight, or all there are. */
export async function pickDistinct(dataset: Dataset, wanted: number): Promise<Picks> {
  const picks: Picks = { positions: [], weights: [] };
  const seen = new Set<number>();
  await eachSparseRow(dataset, ({ indices, values, length }: RowCursor, weight, position) => {
    if (weight === 0 || seen.size === seen.add(fingerprintOf(indices, values, 0, length)).size) return false;
    picks.weights.push(weight);
    return picks.positions.push(position) === wanted;
  });
  return picks;
}

export function sparseSample(dataset: Dataset, { positions, weights }: Picks): SparseSample {
  const matrix = readerOf(dataset).take(positions, dataset.frame);
  return { rows: positions.length, matrix, weights: new Float64Array(weights) };
}

/** Some rows as dense ones, with room for so many more. Rows that are too wide for that have no features. */
export function denseSample(dataset: Dataset, picks: Picks, spareRows: number = 0): Sample {
  const { rows, matrix, weights } = sparseSample(dataset, picks);
  if (dataset.features > MAX_FEATURES) return { rows, features: 0, values: new Float64Array(0), weights };
  const { floor } = readerOf(dataset);
  const sample = new SampleBuilder(rows + spareRows, dataset.features);
  for (const chunk of denseChunks(matrix)) {
    const values = (chunk.data as Float64Array).map((value) => value + floor);
    for (let row = 0; row < chunk.rows; row++) sample.add(values, row, weights[sample.rows]);
  }
  return sample.build();
}
