/** What the first rows of a stream settle: its columns, and the frame in which a new structure has radius 1. */
import type { Frame } from '../../../data/frame.js';
import { pointsFrom } from '../../../data/points.js';
import type { Scale } from '../../../data/scaling.js';
import { squaredDistance, sum } from '../../../math/arrays.js';

/** A row that is held back until the warm-up ends. */
export interface WarmupRow {
  names: readonly string[] | null;
  values: number[];
  weight: number;
}

/**
 * How the radius is estimated: as this share of the least with which the structures could cover the rows, at so many
 * rows each.
 */
const COVER = { share: 0.8, rows: 8 };

/** A row with the columns that most have, so that a bad first row decides nothing. */
export function commonestRow(held: readonly WarmupRow[]): WarmupRow {
  const kinds = new Map<string, { row: WarmupRow; count: number }>();
  for (const row of held) {
    const key = JSON.stringify(row.names?.toSorted() ?? row.values.length);
    kinds.set(key, { row: kinds.get(key)?.row ?? row, count: (kinds.get(key)?.count ?? 0) + 1 });
  }
  return [...kinds.values()].sort((a, b) => b.count - a.count || b.row.values.length - a.row.values.length)[0].row;
}

/** The frame that the warm-up rows give. Its unit is the radius of a new structure. */
export function frameFromWarmup(rows: readonly number[][], scaling: Scale, structures: number, radius?: number): Frame {
  const columns = rows[0].map((_, col) => Float64Array.from(rows, (row) => row[col]).sort());
  const offset = columns.map((values) => values[values.length >> 1]);
  const scale = columns.map((values, col) => {
    const range = values[values.length - 1] - values[0];
    if (scaling === 'none' || !(range > 1e-280)) return 1;
    const shares = values.map((value) => (value - offset[col]) / range);
    const mean = sum(shares) / rows.length;
    return scaling === 'minmax'
      ? range
      : range * Math.sqrt(sum(shares.map((share) => (share - mean) ** 2)) / rows.length);
  });
  if (radius) return { offset, scale, unit: radius };
  const { features, values } = pointsFrom(
    rows.map((row) => row.map((value, col) => (value - offset[col]) / scale[col])),
    offset.length,
  );
  // Merging the closest pair spreads structures much as taking the farthest row each time does (Gonzalez 1985).
  const gaps = new Float64Array(rows.length).fill(Number.POSITIVE_INFINITY);
  let [farthest, cover] = [0, 0];
  for (let placed = 0; placed < Math.min(structures, rows.length / COVER.rows); placed++) {
    const center = farthest;
    for (let row = 0; row < rows.length; row++)
      gaps[row] = Math.min(gaps[row], squaredDistance(values, row, values, center, features));
    for (let row = 0; row < rows.length; row++) if (gaps[row] > (1 + 1e-9) * gaps[farthest]) farthest = row;
    // A few points in many copies are covered exactly. They stay apart at half their least distance.
    if (gaps[farthest] === 0) return { offset, scale, unit: Math.sqrt(cover) / 2 || 1 };
    cover = gaps[farthest];
  }
  return { offset, scale, unit: COVER.share * Math.sqrt(cover) };
}
