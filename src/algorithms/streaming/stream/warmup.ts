/** What the first rows of a stream settle: its columns, and the frame in which a new structure has radius 1. */

import type { Frame } from '../../../data/frame.js';
import { pointsFrom } from '../../../data/subsets.js';
import type { Scale } from '../../../data/transforms/scaling.js';
import { squaredDistance, sum } from '../../../math/arrays.js';
import { medianNeighbourDistance } from '../../../math/vectors.js';
import type { SampledRow } from '../structures/reservoir.js';
import { type SpcOptions, STRUCTURES } from './options.js';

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
/** The radius of a structure that is linked by density, as a share of the estimate. These need not touch. */
const CELL_SHARE = 0.25;
/** The most features, and the fewest different rows, with which the first rows of a stream show a density. */
const DENSITY = { features: 8, rows: 64 };
/** The share of `COVER` for spherical structures. A new one gets about half of a cluster's mean squared radius. */
const SPHERICAL_SHARE = 0.4;
/**
 * Rows fill many dimensions if a row's nearest neighbour is usually this far away, as a share of that least radius.
 * Gaussian clusters reach it from about five dimensions on. It takes at least so many features.
 */
const CROWDED = { share: 0.25, features: 6 };

/** A row with the columns that most have, so that a bad first row decides nothing. */
export function commonestRow(held: readonly WarmupRow[]): WarmupRow {
  const kinds = new Map<string, { row: WarmupRow; count: number }>();
  for (const row of held) {
    const key = JSON.stringify(row.names?.toSorted() ?? row.values.length);
    kinds.set(key, { row: kinds.get(key)?.row ?? row, count: (kinds.get(key)?.count ?? 0) + 1 });
  }
  return [...kinds.values()].sort((a, b) => b.count - a.count || b.row.values.length - a.row.values.length)[0].row;
}

/** The frame of the warm-up rows, whose unit is a new structure's radius, and whether structures are spherical. */
function paperFrame(
  rows: readonly number[][],
  {
    scale: scaling,
    maxSubclusters: structures = STRUCTURES.typicality,
    radius,
    covariance,
  }: SpcOptions & { scale: Scale },
): { frame: Frame; spherical: boolean } {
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
  const asked = covariance === 'spherical';
  if (radius) return { frame: { offset, scale, unit: radius }, spherical: asked };
  const points = pointsFrom(
    rows.map((row) => row.map((value, col) => (value - offset[col]) / scale[col])),
    offset.length,
  );
  const { features, values } = points;
  // Merging the closest pair spreads structures much as taking the farthest row each time does (Gonzalez 1985).
  const distances = new Float64Array(rows.length).fill(Number.POSITIVE_INFINITY);
  let farthest = 0;
  let cover = 0;
  for (let placed = 0; placed < Math.min(structures, rows.length / COVER.rows); placed++) {
    const center = farthest;
    for (let row = 0; row < rows.length; row++)
      distances[row] = Math.min(distances[row], squaredDistance(values, row, values, center, features));
    for (let row = 0; row < rows.length; row++) if (distances[row] > (1 + 1e-9) * distances[farthest]) farthest = row;
    // A few points in many copies are covered exactly. They stay apart at half their least distance.
    if (distances[farthest] === 0)
      return { frame: { offset, scale, unit: Math.sqrt(cover) / 2 || 1 }, spherical: asked };
    cover = distances[farthest];
  }
  const least = Math.sqrt(cover);
  const isCrowded = (): boolean => Math.sqrt(medianNeighbourDistance(points)) > CROWDED.share * least;
  const spherical = covariance ? asked : features >= CROWDED.features && isCrowded();
  return { frame: { offset, scale, unit: (spherical ? SPHERICAL_SHARE : COVER.share) * least }, spherical };
}

/** What the warm-up rows settle. `sample` is present, and empty, if the structures are to be linked by density. */
export function frameFromWarmup(
  rows: readonly number[][],
  options: SpcOptions & { scale: Scale },
): { frame: Frame; spherical: boolean; sample?: SampledRow[] } {
  const { link, radius } = options;
  const showsDensity = rows[0].length <= DENSITY.features && new Set(rows.map(String)).size >= DENSITY.rows;
  if (link !== 'density' && !(link === 'auto' && showsDensity)) return paperFrame(rows, options);
  const { frame } = paperFrame(rows, { ...options, covariance: 'full' });
  return { frame: { ...frame, unit: radius ?? CELL_SHARE * frame.unit }, spherical: false, sample: [] };
}
