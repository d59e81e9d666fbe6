/** The statistics of sparse rows, in a time that grows with their cells. */

import type { Dataset } from '../dataset.js';
import { factors, identityFrame } from '../frame.js';
import { type Checks, checkRow, checkWeightCount, isWeight } from '../stats/measure.js';
import { type DataStats, emptyStats } from '../stats/stats.js';
import { rowTransformOf } from '../transforms/list.js';
import { transformChunk } from '../transforms/row-transform.js';
import { RowCursor, type SparseReader } from './reader.js';
import { eachSparseRow, readerOf } from './walk.js';

const MEDIAN_ROWS = 127;
const SLICE_CELLS = 2 ** 20;

/** Throws the error that a dense row with the cursor's cells would get. */
function refuse(stats: DataStats, reader: SparseReader, cursor: RowCursor, row: number, { missing }: Checks): never {
  const { names, transforms } = reader.schema;
  const transform = rowTransformOf(transforms);
  const dense = { data: new Float64Array(stats.features), rows: 1, cols: stats.features };
  for (let at = 0; at < cursor.length; at++) dense.data[cursor.indices[at]] = cursor.values[at];
  if (cursor.length === 0 && reader.isText) dense.data.fill(Number.NaN);
  checkRow(stats, (transform ? transformChunk(dense, row, transform, names) : dense).data, row, missing);
  throw new Error(`Row ${row} was found bad, and then sound.`);
}

/** Each column's median, of a few evenly spaced rows. It is 0 but where most rows have a cell. */
function mediansOf(cursor: RowCursor, counted: readonly number[], features: number): Float64Array {
  const size = Math.min(MEDIAN_ROWS, counted.length);
  const columns = new Map<number, number[]>();
  for (let pick = 0; pick < size; pick++) {
    cursor.load(counted[Math.floor((pick * counted.length) / size)]);
    for (let at = 0; at < cursor.length; at++) {
      const values = columns.get(cursor.indices[at]) ?? [];
      values.push(cursor.values[at]);
      columns.set(cursor.indices[at], values);
    }
  }
  const medians = new Float64Array(features);
  for (const [col, values] of columns) {
    if (2 * values.length < size) continue;
    const all = new Float64Array(size);
    all.set(values);
    medians[col] = all.sort()[size >> 1];
  }
  return medians;
}

function addCells({ min, max, sum }: DataStats, present: Uint32Array, row: RowCursor, weight: number): void {
  const { indices, values, length } = row;
  for (let at = 0; at < length; at++) {
    const col = indices[at];
    const value = values[at];
    if (value < min[col]) min[col] = value;
    if (value > max[col]) max[col] = value;
    sum[col] += weight * value;
    present[col]++;
  }
}

/**
 * Checks and measures the rows. They are too wide for any to be kept, so the one spaced row holds the medians, and so
 * becomes the frame's origin. Under a metric it is 0, where a sphere has its middle.
 */
export async function measureSparse(reader: SparseReader, checks: Checks): Promise<DataStats> {
  const { rows, cols } = reader.matrix;
  const { weights, missing, checkCancelled } = checks;
  const stats = { ...emptyStats(reader.schema, weights, cols), rows };
  checkWeightCount(stats);
  const cursor = new RowCursor(reader);
  const present = new Uint32Array(cols);
  const counted: number[] = [];
  for (let row = 0, cells = 0; row < rows; row++) {
    const state = cursor.load(row);
    const weight = weights ? weights[row] : 1;
    if (state === 'missing' && missing === 'skip') stats.skipped.push(row);
    else if (state !== 'complete') refuse(stats, reader, cursor, row, checks);
    else if (!isWeight(weight)) checkRow(stats, new Float64Array(0), row, missing);
    else if (weight > 0) {
      stats.totalWeight += weight;
      counted.push(row);
      addCells(stats, present, cursor, weight);
    }
    cells += 1 + cursor.length;
    if (cells < SLICE_CELLS) continue;
    cells = 0;
    await checkCancelled();
  }
  const { min, max, sum, totalWeight } = stats;
  for (let col = 0; col < cols; col++) {
    const hasZero = present[col] < counted.length;
    min[col] = reader.floor + (hasZero ? Math.min(0, min[col]) : min[col]);
    max[col] = reader.floor + (hasZero ? Math.max(0, max[col]) : max[col]);
    sum[col] += reader.floor * totalWeight;
  }
  const medians = mediansOf(cursor, rowTransformOf(reader.schema.transforms) ? [] : counted, cols);
  return { ...stats, spaced: { rows: [medians], stride: counted.length, counted: counted.length } };
}

/** The weighted sums of each feature's working values, and of their squares. The zeros are added all at once. */
export async function sumSparseMoments(dataset: Dataset): Promise<Float64Array[]> {
  const { features, frame, totalWeight, stats } = dataset;
  const factor = factors(frame);
  const origin = new Float64Array(frame.offset).map((offset) => offset - readerOf(dataset).floor);
  const [first, second, weights, present] = [0, 1, 2, 3].map(() => new Float64Array(features));
  function add({ indices, values, length }: RowCursor, weight: number): void {
    for (let at = 0; at < length && weight > 0; at++) {
      const col = indices[at];
      const value = (values[at] - origin[col]) * factor[col];
      first[col] += weight * value;
      second[col] += weight * value * value;
      weights[col] += weight;
      present[col]++;
    }
  }
  await eachSparseRow(dataset, add, identityFrame(features));
  for (let col = 0; col < features; col++) {
    if (present[col] === stats.spaced.counted) continue;
    const zero = -origin[col] * factor[col];
    first[col] += (totalWeight - weights[col]) * zero;
    second[col] += (totalWeight - weights[col]) * zero * zero;
  }
  return [first, second];
}
