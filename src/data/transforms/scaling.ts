import { across, sum as total } from '../../math/arrays.js';
import type { Block, Dataset } from '../dataset.js';
import { type Frame, identityFrame, nearestPowerOfTwo } from '../frame.js';
import type { EncodedColumn } from '../schema.js';
import { columnVaries, isRounding, SMALLEST_RANGE } from '../stats/constant.js';
import { type DataStats, spacedValues } from '../stats/stats.js';

export type Scale = 'none' | 'zscore' | 'minmax' | 'robust';

/** How the columns are scaled. `'fixed'` leaves all values as they are. */
export interface Scaling {
  method: Scale | 'fixed';
  /** Whether 0 must be where the scaling alone puts it. */
  keepsOrigin: boolean;
  /** For each feature, the factor on its squared differences. */
  weights: readonly number[];
}

/** What a frame may need of the rows beyond their statistics. Both are in the coordinates of a rough frame. */
export interface FrameReadings {
  /** The weighted means of the values, and of their squares. */
  moments(rough: Frame): Promise<Float64Array[]>;
  /** Each feature's three quartiles. */
  quartiles(rough: Frame): Promise<number[][]>;
}

/** The weighted moments of a data set, in working coordinates. */
export interface Moments {
  mean: Float64Array;
  /** The root mean square distance of the rows from their mean. */
  spread: number;
  deviations: Float64Array;
  /** The widest range of a feature. */
  range: number;
}

/** Chooses the frame for checked data. A constant column is left unscaled. */
export async function fitFrame(
  stats: DataStats,
  { method: scaling, keepsOrigin, weights }: Scaling,
  read: FrameReadings,
): Promise<[Frame, Moments]> {
  const { min, max, sum, totalWeight } = stats;
  const varies = Array.from(min, (_, col) => columnVaries(stats, col));
  const range = varies.map((yes, col) => (yes ? max[col] - min[col] : 1));
  const rough: Frame = {
    offset: varies.map((yes, col) => (yes ? sum[col] / totalWeight : min[col])),
    scale: range,
    unit: 1,
  };
  const { residual, deviation } = knownMoments(stats, rough) ?? roughMoments(await read.moments(rough), rough);
  const quartiles = scaling === 'robust' ? await read.quartiles(rough) : null;
  const scale = range.map((size, col) => {
    const middle = quartiles ? size * (quartiles[col][2] - quartiles[col][0]) : 0;
    if (!varies[col]) return 1;
    if (quartiles && !isRounding(middle, rough.offset[col] + size * quartiles[col][1])) return middle;
    // A column that has one value in most rows has no range between its quartiles.
    if (scaling === 'zscore' || quartiles) return deviation[col] > SMALLEST_RANGE ? deviation[col] : 1;
    return scaling === 'minmax' ? size : 1;
  });
  if (stats.schema.encoding.length > 0) balanceCategories(stats.schema.encoding, deviation, scale);
  for (const [col, weight] of weights.entries()) scale[col] /= Math.sqrt(weight);
  const spread = across(
    Math.hypot,
    deviation.map((size, col) => size / scale[col]),
  );
  const natural = (): Frame => {
    const offset = rough.offset.map((mean, col) => {
      if (quartiles) return mean + range[col] * quartiles[col][1];
      return scaling === 'zscore' ? mean : scaling === 'minmax' ? min[col] : 0;
    });
    const away = Math.hypot(...offset.map((origin, col) => (rough.offset[col] - origin) / scale[col]));
    return { offset, scale, unit: nearestPowerOfTwo(Math.hypot(spread, away)) };
  };
  const centered = (): Frame => ({ offset: medians(stats), scale, unit: nearestPowerOfTwo(spread) });
  const frame = scaling === 'fixed' ? identityFrame(range.length) : keepsOrigin ? natural() : centered();
  const working = (length: (col: number) => number): Float64Array =>
    min.map((_, col) => length(col) / (scale[col] * frame.unit));
  const moments: Moments = {
    mean: working((col) => rough.offset[col] - frame.offset[col] + residual[col] * range[col]),
    spread: spread / frame.unit,
    deviations: working((col) => deviation[col]),
    range: across(
      Math.max,
      working((col) => max[col] - min[col]),
    ),
  };
  return [frame, moments];
}

/**
 * Sets the scale of the features that stand for categories,
 * so that the average column of categories has as much variance as the average column of numbers, or else 1.
 * They share one scale: a column's own would magnify a rare category.
 */
function balanceCategories(encoding: readonly EncodedColumn[], deviation: readonly number[], scale: number[]): void {
  const first = scale.length - total(encoding.map(({ categories }) => categories.length));
  const numbers = deviation.slice(0, first).flatMap((size, col) => (size > 0 ? [size / scale[col]] : []));
  const wanted = numbers.length > 0 ? Math.hypot(...numbers) / Math.sqrt(numbers.length) : 1;
  let varying = 0;
  let start = first;
  for (const { categories } of encoding) {
    if (deviation.slice(start, start + categories.length).some((size) => size > 0)) varying++;
    start += categories.length;
  }
  scale.fill(Math.hypot(...deviation.slice(first)) / Math.sqrt(varying) / wanted || 1, first);
}

/**
 * Each column's median, of a few evenly spaced rows. Unlike the mean, a median is a value of the data, and one wild
 * row cannot drag it away from the others.
 */
function medians({ spaced, features, min }: DataStats): number[] {
  return Array.from({ length: features }, (_, col) => {
    const values = spacedValues(spaced, col);
    return values[values.length >> 1] ?? min[col];
  });
}

/** The weighted sums of the values and of their squares. */
export async function sumMoments(dataset: Dataset): Promise<Float64Array[]> {
  const first = new Float64Array(dataset.features);
  const second = new Float64Array(dataset.features);
  for await (const block of dataset.blocks()) addMoments(block, first, second);
  return [first, second];
}

function addMoments({ rows, values, weights }: Block, first: Float64Array, second: Float64Array): void {
  const features = first.length;
  for (let col = 0; col < features; col++) {
    let sum = first[col];
    let squares = second[col];
    for (let row = 0; row < rows; row++) {
      const value = values[row * features + col];
      sum += weights[row] * value;
      squares += weights[row] * value * value;
    }
    first[col] = sum;
    second[col] = squares;
  }
}

/** Each feature's deviation, and the difference of its mean from a rough frame's offset, in that frame's units. */
interface RoughMoments {
  residual: ArrayLike<number>;
  deviation: number[];
}

/** The ranges and the mean weights within which sums of squares in the data's own units neither overflow nor vanish. */
const PLAIN_SIZES = [1e-60, 1e60];

function knownMoments(
  { moments, totalWeight, spaced, hasMissing }: DataStats,
  { offset, scale }: Frame,
): RoughMoments | undefined {
  const isPlain = (size: number): boolean => size > PLAIN_SIZES[0] && size < PLAIN_SIZES[1];
  if (!moments || !(hasMissing || (scale.every(isPlain) && isPlain(totalWeight / spaced.counted)))) return undefined;
  const { pivot, mean, variance } = moments;
  return {
    residual: mean.map((difference, col) => (pivot[col] - offset[col] + difference) / scale[col]),
    deviation: Array.from(variance, Math.sqrt),
  };
}

function roughMoments([residual, square]: Float64Array[], { scale }: Frame): RoughMoments {
  return {
    residual,
    deviation: scale.map((size, col) => size * Math.sqrt(Math.max(0, square[col] - residual[col] ** 2))),
  };
}
