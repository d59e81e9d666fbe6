/** What is worth a warning in the data of a fit. All of it comes from the statistics, with no further reading. */

import type { Frame } from '../../data/frame.js';
import { directionOf } from '../../data/schema.js';
import { skippedWarnings } from '../../data/stats/measure.js';
import type { DataStats } from '../../data/stats/stats.js';
import { loggedColumns } from '../../data/transforms/log.js';
import type { Moments } from '../../data/transforms/scaling.js';
import { InputError, type Warning, warning } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { encodedWidth } from '../../model/modes.js';
import { phrase, setting } from '../../phrase.js';
import { list } from '../../text.js';
import type { Settings } from '../options/common.js';

/** The share of the variance from which one column decides the clusters alone. */
const NEARLY_ALL = 0.97;
/** How many columns may have that share between them. They are at most half of all. */
const FEW: readonly number[] = [1, 2, 3, 4];

/** How far a wild value lies from the others, in their ranges: a likely marker of missing values, and any other. */
const FAR = { marker: 3, other: 20 };
/** Past so many times the spread of the other values, a back end cannot tell those apart. See `ON_CENTER`. */
const CRUSHING = 1e8;
const FEWEST_OTHERS = 8;

export function readingWarnings(stats: DataStats, { scale }: Settings, canKeep: boolean): Warning[] {
  const { schema, min, max } = stats;
  const warnings = skippedWarnings(stats, canKeep, directionOf(schema.transforms));
  const constant = [...min.keys()]
    .slice(0, min.length - encodedWidth(schema.encoding))
    .filter((col) => min[col] === max[col])
    .map((col) => schema.names?.[col] ?? col);
  if (constant.length > 0 && scale !== 'none')
    warnings.push(
      warning('constant-column', `Constant columns were left unscaled: ${list(constant)}.`, { column: constant[0] }),
    );
  return warnings;
}

/** Whether a value is one that programs write for "no data": all nines, or the end of a type's range. */
function looksLikeMarker(value: number): boolean {
  const size = Math.abs(value);
  return (
    size >= 1e20 ||
    /^9{2,}(\.9+)?$/.test(String(Number(size.toPrecision(7)))) ||
    [2 ** 15, 2 ** 16, 2 ** 31, 2 ** 32].some((end) => size === end || size === end - 1)
  );
}

/** A value at one end of a column that repeats and lies far from the others. */
interface FarValue {
  col: number;
  value: number;
  /** The value's distance from the nearest other one, and the range of the others. */
  distance: number;
  range: number;
}

function farValueIn({ spaced, min, max, sum: sums, totalWeight }: DataStats, col: number): FarValue | undefined {
  const seen = spaced.rows.map((row) => row[col]).filter(Number.isFinite);
  for (const value of [min[col], max[col]]) {
    const others = seen.filter((own) => own !== value);
    const low = Math.min(...others);
    const high = Math.max(...others);
    const distance = Math.max(low - value, value - high);
    const range = high - low;
    const isMarker = looksLikeMarker(value);
    if (others.length < FEWEST_OTHERS || !(range > 0 && distance > FAR[isMarker ? 'marker' : 'other'] * range))
      continue;
    // A marker may be too rare for the spaced rows. Then the mean tells how often it comes.
    const usual = sum(others) / others.length;
    const times = (spaced.counted * (sums[col] / totalWeight - usual)) / (value - usual);
    const repeats = seen.length - others.length;
    if (isMarker ? repeats > 1 || (spaced.stride > 1 && times > 1.5) : repeats > 2 && repeats < others.length)
      return { col, value, distance, range };
  }
  return undefined;
}

/**
 * Warns of a value that looks like a marker, and of a column that outweighs the others if their units `mayDiffer`.
 * Refuses a marker that leaves nothing of the other values.
 */
export function columnWarnings(
  stats: DataStats,
  { scale, unit }: Frame,
  { deviations }: Moments,
  settings: Settings,
  mayDiffer: boolean,
): Warning[] {
  const { clusters } = settings;
  const nameOf = (col: number): string | number => stats.schema.names?.[col] ?? col;
  const logged = loggedColumns(stats.schema.transforms, scale.length);
  const far = [...scale.keys()].flatMap((col) =>
    logged.includes(col) || col >= scale.length - encodedWidth(stats.schema.encoding)
      ? []
      : (farValueIn(stats, col) ?? []),
  );
  if (far.length > 0) {
    const [{ col, value, distance }] = far.toSorted((a, b) => b.distance / scale[b.col] - a.distance / scale[a.col]);
    const columns = far.filter((own) => own.value === value).map((own) => nameOf(own.col));
    const shown =
      Math.abs(value) >= 1e30
        ? Number(value.toPrecision(8))
        : ([7, 17]
            .map((digits) => Number(value.toPrecision(digits)))
            .find((own) => own === value || Math.fround(own) === value) ?? value);
    const finding = `The value ${shown} repeats in column${columns.length > 1 ? 's' : ''} ${list(columns)}, far from the others`;
    const remedy = phrase`If it means missing, pass ${setting('missingValues', [shown])}`;
    const details = { column: nameOf(col), value, option: 'missingValues' };
    const rest = Math.hypot(
      ...scale.map((size, at) => (far.find((own) => own.col === at)?.range ?? deviations[at] * size * unit) / size),
    );
    if (distance / scale[col] > CRUSHING * rest && clusters !== 1 && clusters !== 2)
      throw new InputError(
        'far-value',
        phrase`${finding}: so far that they cannot be told apart. ${remedy}; otherwise remove those rows.`,
        details,
      );
    return [warning('far-value', phrase`${finding}. ${remedy}.`, details)];
  }
  const variances = deviations.map((size) => size * size);
  const order = [...variances.keys()].filter((col) => variances[col] > 0).sort((a, b) => variances[b] - variances[a]);
  const shareOf = (count: number): number => sum(order.slice(0, count).map((col) => variances[col])) / sum(variances);
  // The last column that decides has nearly all the variance that the larger ones leave.
  const count = FEW.find(
    (few) => 2 * few <= order.length && 1 - shareOf(few) <= (1 - NEARLY_ALL) * (1 - shareOf(few - 1)),
  );
  if (!count || !mayDiffer) return [];
  const [most] = order;
  const percent = shareOf(count) > 0.999 ? 'over 99.9' : (100 * shareOf(count)).toFixed(1);
  const names = list(order.slice(0, count).map(nameOf));
  const [subject, verb] = count > 1 ? [`Columns ${names} have`, 'they decide'] : [`Column ${names} has`, 'it decides'];
  const message = phrase`${subject} ${percent}% of the variance, so ${verb} the clusters almost alone. If the columns differ in their units, pass ${setting('scale', 'zscore')}.`;
  return [warning('dominant-column', message, { column: nameOf(most), option: 'scale' })];
}
