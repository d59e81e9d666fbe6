/** The quartiles of each column, for `scale: 'robust'`. */

import type { Sample } from '../data/points.js';
import { quantile } from '../math/quantile.js';

/** The values in the sample that they come from, and its fewest and most rows. Fewer rows are all taken. */
const SAMPLE = { cells: 2 ** 22, least: 4096, most: 2 ** 17 };

export function quartileRows(features: number): number {
  return Math.max(SAMPLE.least, Math.min(SAMPLE.most, Math.floor(SAMPLE.cells / features)));
}

/** Some quantiles of a column, over the rows that have a value there. The weights count `weightUnit` times. */
export function columnQuantiles(sample: Sample, col: number, shares: readonly number[], weightUnit: number): number[] {
  const { rows, features, values, weights } = sample;
  const present = [...Array(rows).keys()].filter((row) => !Number.isNaN(values[row * features + col]));
  const own = Float64Array.from(present, (row) => values[row * features + col]);
  const counts = Float64Array.from(present, (row) => weights[row] * weightUnit);
  return shares.map((share) => quantile(own, counts, share));
}
