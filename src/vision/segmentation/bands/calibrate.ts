/** The units in which the spatial filter compares pixels of many bands. Each band's noise counts the same. */

import { median } from '../../../math/vectors.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';
import { type Calibration, LEAST_FOREGROUND, NOISE_PROBES } from '../spatial.js';
import { type Bands, stripsOf } from './bands.js';

interface Survey {
  least: number[];
  most: number[];
  /** Pairs of adjacent pixels, spread evenly. Each has the bands of the one and then those of the other. */
  pairs: Float32Array[];
}

async function survey(bands: Bands, checkCancelled: CancellationCheck): Promise<Survey> {
  const { width, height, depth, names } = bands;
  const count = names.length;
  const least = names.map(() => Number.POSITIVE_INFINITY);
  const most = names.map(() => Number.NEGATIVE_INFINITY);
  const pairs: Float32Array[] = [];
  const step = 1 + 2 * Math.floor((width * height * depth) / NOISE_PROBES / 2);
  let probe = 0;
  for (const { first, end } of stripsOf(bands, count)) {
    const values = await bands.read(first, end - first);
    for (let at = 0; at < values.length; at += count) {
      for (let j = 0; j < count; j++) {
        if (values[at + j] < least[j]) least[j] = values[at + j];
        if (values[at + j] > most[j]) most[j] = values[at + j];
      }
    }
    for (; probe < end * width; probe += step) {
      const at = (probe - first * width) * count;
      const hasNeighbour = (probe + 1) % width > 0;
      if (hasNeighbour && !Number.isNaN(values[at] + values[at + count])) pairs.push(values.slice(at, at + 2 * count));
    }
    await checkCancelled();
  }
  return { least, most, pairs };
}

export async function calibrate(bands: Bands, checkCancelled: CancellationCheck): Promise<Calibration> {
  const { least, most, pairs: all } = await survey(bands, checkCancelled);
  const count = least.length;
  // A background of the least values has no noise, and tells nothing of the rest.
  const isForeground = (pair: Float32Array, first: number): boolean => least.some((low, j) => pair[first + j] > low);
  const pairs = all.filter((pair) => isForeground(pair, 0) && isForeground(pair, count));
  const rise = (pair: Float32Array, j: number): number => Math.abs(pair[count + j] - pair[j]);
  const spans = least.map((low, j) => (most[j] > low ? most[j] - low : 1));
  const noises = spans.map((span, j) => median(pairs.map((pair) => rise(pair, j)).filter((own) => own > 0)) ?? span);
  const widest = Math.max(...spans.map((span, j) => span / noises[j]));
  const ranges = noises.map((noise) => noise * widest);
  const distances = pairs.map((pair) => ranges.reduce((total, range, j) => total + (rise(pair, j) / range) ** 2, 0));
  return {
    // About a usual value, the differences keep their digits beside a wild one.
    origins: least.map((low, j) => median(all.map((pair) => pair[j])) ?? low),
    ranges,
    noise: pairs.length > LEAST_FOREGROUND * all.length ? median(distances) : 0,
  };
}
