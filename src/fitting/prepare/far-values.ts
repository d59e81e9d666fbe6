/** Finds the values that repeat far from all others in their column, and may stand for missing ones. */

import type { Frame } from '../../data/frame.js';
import { type DataStats, spacedValues } from '../../data/stats/stats.js';
import { loggedColumns } from '../../data/transforms/log.js';
import { InputError, type Warning, warning } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { encodedWidth } from '../../model/modes.js';
import { phrase, setting } from '../../phrase.js';
import { list } from '../../text.js';

/**
 * How far a value lies from the others, in their ranges: a marker below others that are 0 or more, a marker, and any
 * value.
 */
const FAR = { negative: 1, marker: 3, other: 20 };
/** Past so many times the spread of the other values, a back end cannot tell those apart. See `ON_CENTER`. */
const CRUSHING = 1e8;
const FEWEST_OTHERS = 8;

/** Whether programs or surveys write a value for "no data": 99, 88, 998, −9, or the end of a type's range. */
function looksLikeMarker(value: number): boolean {
  const size = Math.abs(value);
  return (
    size >= 1e20 ||
    /^-?(9{2,}\.9+|9+[4-9]|([5-8])\2+)$|^-[6-9]$/.test(String(Number(value.toPrecision(9)))) ||
    /^9{2,}\.9+$/.test(String(Number(size.toPrecision(7)))) ||
    [2 ** 15, 2 ** 16, 2 ** 31, 2 ** 32].some((end) => size === end || size === end - 1)
  );
}

interface FarValues {
  col: number;
  /** The farthest comes first. */
  values: number[];
  /** The farthest value's distance from the nearest other one, and the range of the others. */
  distance: number;
  range: number;
}

/** Those of some suspects that are far from a column's other values, if they repeat. */
function farAmong(
  stats: DataStats,
  col: number,
  suspects: readonly number[],
  areMarkers: boolean,
): FarValues | undefined {
  const { spaced, sum: sums, totalWeight } = stats;
  const seen = [...spacedValues(spaced, col)];
  const others = seen.filter((own) => !suspects.includes(own));
  const low = others[0];
  const high = others[others.length - 1];
  const range = high - low;
  if (others.length < FEWEST_OTHERS || !(range > 0)) return undefined;
  const distanceOf = (value: number): number => Math.max(low - value, value - high);
  const reachOf = (value: number): number =>
    FAR[areMarkers ? (value < 0 && low >= 0 ? 'negative' : 'marker') : 'other'];
  const values = suspects
    .filter((value) => distanceOf(value) > reachOf(value) * range)
    .sort((a, b) => distanceOf(b) - distanceOf(a));
  if (values.length === 0) return undefined;
  // A marker may be too rare for the spaced rows. Then the mean tells how often it comes.
  const usual = sum(others) / others.length;
  const times = (spaced.counted * (sums[col] / totalWeight - usual)) / (values[0] - usual);
  const repeats = seen.filter((own) => values.includes(own)).length;
  const isRepeated = areMarkers
    ? repeats > 1 || (spaced.stride > 1 && times > 1.5)
    : repeats > 2 && repeats < others.length;
  return isRepeated ? { col, values, distance: distanceOf(values[0]), range } : undefined;
}

function farValuesIn(stats: DataStats, col: number): FarValues | undefined {
  const ends = [stats.min[col], stats.max[col]];
  const markers = [...new Set([...ends, ...spacedValues(stats.spaced, col)])].filter(looksLikeMarker);
  return [farAmong(stats, col, markers, true), ...ends.map((end) => farAmong(stats, col, [end], false))].find(Boolean);
}

/** A value with no more digits than it was written with. */
function shortened(value: number): number {
  if (Math.abs(value) >= 1e30) return Number(value.toPrecision(8));
  const short = Number(value.toPrecision(7));
  return Math.fround(short) === value ? short : value;
}

/** Warns of the far values in some columns. Refuses one that leaves nothing of the other values. */
export function farValueWarnings(
  stats: DataStats,
  columns: readonly number[],
  { scale, unit }: Frame,
  deviations: Float64Array,
  clusters: number | 'auto',
): Warning[] {
  const { names, transforms, encoding } = stats.schema;
  const logged = loggedColumns(transforms, scale.length);
  const far = columns
    .filter((col) => !logged.includes(col) && col < scale.length - encodedWidth(encoding))
    .flatMap((col) => farValuesIn(stats, col) ?? []);
  if (far.length === 0) return [];
  const [worst] = far.toSorted((a, b) => b.distance / scale[b.col] - a.distance / scale[a.col]);
  const [value] = worst.values;
  const alike = far.filter((own) =>
    looksLikeMarker(value) ? own.values.every(looksLikeMarker) : own.values[0] === value,
  );
  const shown = [...new Set(alike.flatMap(({ values }) => values.map(shortened)))].sort((a, b) => a - b);
  const isOne = shown.length === 1;
  const where = `column${alike.length > 1 ? 's' : ''} ${list(alike.map(({ col }) => names?.[col] ?? col))}`;
  const finding = `The ${isOne ? `value ${shown} repeats` : `values ${list(shown)} repeat`} in ${where}, far from the others`;
  const remedy = phrase`If ${isOne ? 'it means' : 'they mean'} missing, pass ${setting('missingValues', shown)}`;
  const details = { column: names?.[worst.col] ?? worst.col, value, option: 'missingValues' };
  const rest = Math.hypot(
    ...scale.map((size, at) => (far.find((own) => own.col === at)?.range ?? deviations[at] * size * unit) / size),
  );
  if (worst.distance / scale[worst.col] <= CRUSHING * rest || clusters === 1 || clusters === 2)
    return [warning('far-value', phrase`${finding}. ${remedy}.`, details)];
  throw new InputError(
    'far-value',
    phrase`${finding}: so far that they cannot be told apart. ${remedy}; otherwise remove those rows.`,
    details,
  );
}
