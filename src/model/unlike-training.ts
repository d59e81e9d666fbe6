/** Whether new rows lie where those of a fit did. It goes by their statistics, with no further reading. */

import { type DataStats, spacedValues } from '../data/stats/stats.js';
import { loggedColumns, signedExp } from '../data/transforms/log.js';
import { type Warning, warning } from '../errors.js';
import { list, show } from '../text.js';
import type { Model } from './model.js';
import type { Extent } from './stored.js';

/** Values have shrunk if so many rows all lie under these shares of the fit's largest value, and of each center's. */
const SHRUNK = { rows: 20, ofLargest: 0.1, ofCenters: 1 / 3 };

/** How a column's new values differ from the fit's, if they do: as the words that lead to the range that shows it. */
function differenceIn(
  { frame, centers, transforms }: Model,
  extent: Extent,
  stats: DataStats,
  col: number,
): string | null {
  const [least, low, high, greatest] = extent;
  const isLogged = loggedColumns(transforms, stats.features).includes(col);
  const inUnits = (value: number): number => (isLogged ? signedExp(value) : value);
  const range = (from: number, to: number): string =>
    [...new Set([from, to].map((value) => Number(inUnits(value).toPrecision(4))))].join(' to ');
  const spread = frame.scale[col] * frame.unit;
  // Logarithms make any shift look small.
  const marginOf = (width: number, narrowest: number): number =>
    (isLogged ? width / 2 : Math.max(width, narrowest)) || spread;
  const isBeyond = (value: number, from: number, to: number, narrowest: number): boolean =>
    Math.max(from - value, value - to) > marginOf(to - from, narrowest);
  const min = stats.min[col];
  const max = stats.max[col];
  if (!(min <= max)) return null;
  const values = spacedValues(stats.spaced, col);
  const largest = Math.max(Math.abs(inUnits(min)), Math.abs(inUnits(max)));
  const hasShrunk =
    values.length >= SHRUNK.rows &&
    min < max &&
    largest < SHRUNK.ofLargest * inUnits(Math.max(-low, high)) &&
    centers.every((center) => largest < SHRUNK.ofCenters * Math.abs(center[col]));
  // A single value that is off by less than the spread of all features moves no row far.
  const isFar = [min, max].some((end) => isBeyond(end, least, greatest, spread));
  if (isFar) return `has ${range(min, max)}, where the fit had ${range(least, greatest)}`;
  const hasMoved = values.length >= SHRUNK.rows && isBeyond(values[values.length >> 1], low, high, 0);
  return hasShrunk || hasMoved ? `has ${range(min, max)}, where the fit mostly had ${range(low, high)}` : null;
}

export function unlikeTrainingWarnings(model: Model, stats: DataStats): Warning[] {
  const nameOf = (col: number): string | number => model.features?.[col] ?? stats.schema.names?.[col] ?? col;
  const found = (model.state.extent ?? []).flatMap((extent, col) => {
    const difference = differenceIn(model, extent, stats, col);
    return difference ? [{ column: nameOf(col), difference }] : [];
  });
  if (found.length === 0) return [];
  const [{ column, difference }, ...rest] = found;
  const others = rest.length > 0 ? ` These columns differ too: ${list(rest.map((own) => own.column))}.` : '';
  const message = `Column ${show(column)} ${difference}.${others} The labels of such rows mean little. Check their units, or fit again.`;
  return [warning('unlike-training', message, { column })];
}
