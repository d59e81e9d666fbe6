/** Finds the skewed columns whose few large values have taken clusters of their own. */

import { toWorking } from '../../data/frame.js';
import { spacedValues } from '../../data/stats/stats.js';
import { loggedColumns, signedLog } from '../../data/transforms/log.js';
import { type Warning, warning } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { createRandom } from '../../math/random.js';
import { farthestFeature, medianPoint } from '../../math/strays.js';
import type { StoredPrototypes } from '../../model/stored.js';
import { phrase, setting } from '../../phrase.js';
import { columnQuantiles } from '../../rows/quartiles.js';
import { drawUniform } from '../../rows/sample.js';
import { list } from '../../text.js';
import type { FitContext } from '../context.js';

const SAMPLE_ROWS = 2048;
const FEWEST_ROWS = 50;
/** So many clusters cut up the bulk of the rows too, whatever the tail takes. */
const MANY_CLUSTERS = 64;
/** The quantiles that are looked at: the ends, the median, and the steps of the upper tail. */
const SHARES: readonly number[] = [0.05, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.925, 0.95];
/**
 * How much longer one side of a column is than the other: at least as it is, and at most as a share of that in
 * logarithms.
 */
const SKEW = { least: 3, inLogs: 0.6 };
/** A tail has no step between its quantiles above this share of its length in logarithms. A far group has one. */
const MOST_STEP = 0.4;

/** Whether rising quantiles show one long, unbroken upper tail, which logarithms would shorten. */
function isLongTail(quantiles: readonly number[]): boolean {
  const skewOf = ([low, median, ...tail]: readonly number[]): number =>
    (tail[tail.length - 1] - median) / (median - low);
  const logs = quantiles.map(signedLog);
  const steps = logs.slice(2).map((value, at) => value - logs[at + 1]);
  const skew = skewOf(quantiles);
  return skew >= SKEW.least && skewOf(logs) < SKEW.inLogs * skew && Math.max(...steps) < MOST_STEP * sum(steps);
}

export async function longTailWarnings(
  { data: { dataset, transform }, algorithm, settings }: FitContext,
  { centers, state }: StoredPrototypes,
  sizes: readonly number[],
): Promise<Warning[]> {
  const { frame, features, stats } = dataset;
  const { square, anyWidth } = algorithm.representation.inputFormat?.({ ...settings }, state) ?? {};
  if (transform || square || anyWidth || state.categories || algorithm.tags.isOnePass || dataset.rows < FEWEST_ROWS)
    return [];
  if (centers.length >= MANY_CLUSTERS) return [];
  const points = { rows: centers.length, features, values: toWorking(frame, centers) };
  const usual = medianPoint({ ...points, weights: Float64Array.from(sizes) });
  const logged = loggedColumns(stats.schema.transforms, features);
  const isSmall = (size: number): boolean => size > 0 && 2 * size * sizes.length < sum(sizes);
  const apart = [...sizes.keys()].filter((i) => isSmall(sizes[i])).map((i) => farthestFeature(points, i, usual));
  // The spaced rows rule out most columns, so that most fits draw no sample.
  const suspects = [...frame.scale.keys()].filter((col) => {
    const values = spacedValues(stats.spaced, col);
    const median = values[values.length >> 1];
    const skew = (stats.max[col] - median) / (median - stats.min[col]);
    return !logged.includes(col) && (skew > SKEW.least || skew < 1 / SKEW.least);
  });
  const decides = (col: number): boolean => apart.includes(col);
  if (!suspects.some(decides)) return [];
  const sample = await drawUniform(dataset, SAMPLE_ROWS, createRandom(0));
  const hasLongTail = (col: number): boolean =>
    [1, -1].some((side) => {
      const shares = SHARES.map((share) => (side > 0 ? share : 1 - share));
      const inUnits = (value: number): number => side * (frame.offset[col] + value * frame.scale[col] * frame.unit);
      return isLongTail(columnQuantiles(sample, col, shares, dataset.weightUnit).map(inUnits));
    });
  if (!suspects.filter(decides).some(hasLongTail)) return [];
  const columns = suspects.filter(hasLongTail);
  const names = columns.map((col) => stats.schema.names?.[col] ?? col);
  const subject =
    names.length > 1 ? `Columns ${list(names)} are skewed, and their` : `Column ${list(names)} is skewed, and its`;
  const message = phrase`${subject} long tail decides the clusters: a few large values have clusters of their own, and most rows share the rest. To cluster by orders of magnitude, pass ${setting('log', true)}.`;
  return [warning('long-tail', message, { column: names[0], option: 'log' })];
}
