/** The pass that checks the rows and takes their ranges and moments. The host adds up its runs in f64. */

import { nearestPowerOfTwo } from '../../../data/frame.js';
import { checkRow, isWeight, keepSpacedRows } from '../../../data/stats/measure.js';
import { RunningMoments } from '../../../data/stats/running-moments.js';
import type { DataStats } from '../../../data/stats/stats.js';
import type { Missing } from '../../../data/transforms/missing-values.js';
import { sum } from '../../../math/arrays.js';
import { COPY_SRC, STORAGE } from '../gpu.js';
import { MEASURE_RUN, strideOf } from '../shards.js';
import { gatherRows } from './gather.js';
import { NeedsCpu } from './pieces.js';
import type { DeviceWindow } from './window.js';

/** The fields of `Measure` in shaders/raw/measure.wgsl. */
const LOW = 0;
const HIGH = 1;
const WEIGHT = 2;
const MEAN = 3;
const SCATTER = 4;
const INVALID = 5;
const FIELDS = 6;

/** The largest value, and the least range of a feature that varies, whose differences f32 holds on every device. */
const LARGEST_VALUE = 1e29;
const LEAST_RANGE = 1e-25;

/** The weights of a window's rows, checked. `invalid` is the first row whose weight is none. */
interface WindowWeights {
  values: Float64Array | null;
  counted: number;
  total: number;
  unit: number;
  invalid: number;
}

function weightsOf({ first, rows, setup: { weights } }: DeviceWindow): WindowWeights {
  if (!weights) return { values: null, counted: rows, total: rows, unit: 1, invalid: rows };
  const values = new Float64Array(rows);
  let counted = 0;
  let largest = 0;
  let invalid = rows;
  for (let row = 0; row < rows; row++) {
    const weight = first + row < weights.length ? weights[first + row] : 0;
    if (!isWeight(weight)) invalid = Math.min(invalid, row);
    else values[row] = weight;
    if (values[row] > 0) counted++;
    largest = Math.max(largest, values[row]);
  }
  return { values, counted, total: sum(values), unit: nearestPowerOfTwo(largest), invalid };
}

/** Adds the runs of a window to the moments, and gives its first row with a value that is not finite. */
function addRuns(bytes: ArrayBuffer, moments: RunningMoments, features: number, unit: number): number {
  const floats = new Float32Array(bytes);
  const integers = new Uint32Array(bytes);
  let invalid = Number.POSITIVE_INFINITY;
  for (let start = 0; start < floats.length; start += features * FIELDS) {
    const weight = floats[start + WEIGHT] * unit;
    for (let col = 0, at = start; col < features; col++, at += FIELDS) {
      if (integers[at + INVALID] > 0) invalid = Math.min(invalid, integers[at + INVALID] - 1);
      if (weight === 0) continue;
      const low = floats[at + LOW];
      const range = floats[at + HIGH] - low;
      const scatter = floats[at + SCATTER] * range * range * unit;
      moments.addColumn(col, weight, low, floats[at + MEAN] * range, scatter, low, floats[at + HIGH]);
    }
    moments.endBlock(weight);
  }
  return invalid;
}

/** Gives the weight of the window's rows. */
async function measureWindow(
  window: DeviceWindow,
  stats: DataStats,
  moments: RunningMoments,
  missing: Missing,
): Promise<number> {
  const { gpu, queue, profile, features } = window.setup;
  const weights = weightsOf(window);
  await window.setWeights(weights.unit);
  const stride = strideOf(features);
  const cells = stride * Math.ceil(window.rows / (stride * MEASURE_RUN)) * features;
  const measures = await gpu.checked(() => window.passing.create(4 * FIELDS * cells, STORAGE | COPY_SRC));
  await window.run({
    name: 'measure',
    buffers: [{ buffer: measures }],
    workgroups: [Math.ceil(cells / profile.lanes)],
  });
  const measured = await queue.startRead([[measures, measures.size]], (bytes) =>
    addRuns(bytes, moments, features, weights.unit),
  );
  // The spaced rows are chosen first, and only those that stay are read.
  const chosen = new Map<number, Float64Array>();
  keepSpacedRows(stats.spaced, weights.values, weights.counted, (row) => {
    chosen.set(row, new Float64Array(features));
    return chosen.get(row) as Float64Array;
  });
  const staying = [...chosen].flatMap(([row, values]) => (stats.spaced.rows.includes(values) ? [row] : []));
  await gatherRows(window, staying, (values, row) => chosen.get(row)?.set(values));
  const invalid = Math.min(await measured.result, weights.invalid);
  if (invalid < window.rows) {
    await gatherRows(window, [invalid], (values) => checkRow(stats, values, window.first + invalid, missing));
    throw new NeedsCpu('some are incomplete');
  }
  stats.rows += window.rows;
  return weights.total;
}

/** Fills empty statistics from all rows. */
export async function measureRows(window: DeviceWindow, stats: DataStats, missing: Missing): Promise<void> {
  const moments = new RunningMoments(stats);
  let totalWeight = 0;
  for await (const _ of window.each()) totalWeight += await measureWindow(window, stats, moments, missing);
  // The runs' own weights were added up in f32.
  stats.totalWeight = totalWeight;
  moments.finish();
  const isExtreme = (low: number, col: number): boolean => {
    const high = stats.max[col];
    return Math.max(-low, high) > LARGEST_VALUE || (high > low && high - low < LEAST_RANGE);
  };
  if (stats.min.some(isExtreme)) throw new NeedsCpu('their values are near the ends of f32');
}
