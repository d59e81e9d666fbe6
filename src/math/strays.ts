/**
 * Strays are a few points that lie far beyond all others, such as a typo or a code for a missing value.
 * They are told by a gap from the others, or by lying so far out on a long tail that each outweighs many of those.
 */

import { joined, type Points, squaredDistance, sum } from './arrays.js';

/** How many times as far from the median a stray lies as any other point. */
export const STRAY_GAP = 2.5;
/** So many rows that lie close together are a small cluster, however far away. */
export const CLUSTER_ROWS = 10;
/** The most strays: a share of all rows and of an average cluster, or else a few rows of a small table. */
const MOST = { ofAll: 0.02, ofCluster: 0.1, rows: 3, ofSmallTable: 0.05 };

/**
 * A tail is long if it ends at `long` times the reach of the usual points. Its strays begin at `strays` times that
 * reach, and where one row has the share `scatter` of an average cluster's part in the scatter of the usual points.
 */
const TAIL = { long: 8, strays: 5, scatter: 0.05 };

type Weighted = Points & { weights: Float64Array };

/** Spheres of one squared radius, outside which only strays lie. */
export interface Fence {
  /** The spheres' centers, as spheres × features. */
  centers: Float64Array;
  squaredRadius: number;
}

/** Whether a point lies in one of a fence's spheres. */
export function isInside({ features, values }: Points, row: number, { centers, squaredRadius }: Fence): boolean {
  for (let at = 0; at < centers.length / features; at++)
    if (squaredDistance(values, row, centers, at, features) <= squaredRadius) return true;
  return false;
}

/** The value at a share of the weight. Missing values do not count. */
export function weightedQuantile(values: ArrayLike<number>, weights: Float64Array, share: number): number {
  const order = [...weights.keys()].filter((at) => !Number.isNaN(values[at])).sort((a, b) => values[a] - values[b]);
  let left = share * sum(order.map((at) => weights[at]));
  for (const at of order) {
    left -= weights[at];
    if (left <= 0) return values[at];
  }
  return values[order.at(-1) ?? 0] ?? 0;
}

/** The most points that a median is taken from. */
const MEDIAN_POINTS = 255;

/** The median of each feature. */
export function medianPoint({ rows, features, values, weights }: Weighted): Float64Array {
  const count = Math.min(rows, MEDIAN_POINTS);
  const picks = Int32Array.from({ length: count }, (_, at) => Math.floor((at * rows) / count));
  const own = Float64Array.from(picks, (row) => weights[row]);
  return Float64Array.from({ length: features }, (_, j) =>
    weightedQuantile(
      Float64Array.from(picks, (row) => values[row * features + j]),
      own,
      0.5,
    ),
  );
}

/** Each point's distance from a center. */
export function radiiFrom({ rows, features, values }: Points, center: Float64Array): Float64Array {
  return Float64Array.from({ length: rows }, (_, row) => Math.sqrt(squaredDistance(values, row, center, 0, features)));
}

/** The feature in which a point is farthest from a center. */
export function farthestFeature({ features, values }: Points, row: number, center: Float64Array): number {
  const sizes = center.map((value, j) => Math.abs(values[row * features + j] - value));
  return sizes.indexOf(sizes.reduce((most, size) => Math.max(most, size)));
}

/** How far from their median some points lie. */
interface Outskirts {
  /** The radius of the usual points, and the squared one past which a point may be a stray. */
  reach: number;
  squaredRadius: number;
  /** The points past that, the farthest first. */
  far: number[];
}

/** `radii` are the points' distances from their median, and `unitWeight` is the weight of one row. */
export function strayRadius(
  radii: Float64Array,
  weights: Float64Array,
  clusters: number,
  unitWeight: number,
): Outskirts {
  const total = sum(weights);
  const few = Math.min(MOST.rows * unitWeight, MOST.ofSmallTable * total);
  const most = Math.max(few, total * Math.min(MOST.ofAll, MOST.ofCluster / clusters));
  const order = [...radii.keys()].filter((row) => weights[row] > 0).sort((a, b) => radii[b] - radii[a]);
  let usual = 0;
  for (let weight = weights[order[0]]; usual + 1 < order.length && weight <= most; ) weight += weights[order[++usual]];
  const sorted = order.map((row) => radii[row]);
  const reach = sorted[usual];
  if (!(reach > 0)) return { reach, squaredRadius: Number.POSITIVE_INFINITY, far: [] };
  const gap = sorted.slice(0, usual).findLastIndex((radius, at) => radius > STRAY_GAP * sorted[at + 1]);
  // The fence runs through the middle of a gap, since the sample need not hold the farthest row before it.
  const pastGap = gap < 0 ? Number.POSITIVE_INFINITY : STRAY_GAP * sorted[gap + 1] ** 2;
  const scatter = sum(order.slice(usual).map((row) => weights[row] * radii[row] ** 2));
  const onTail = Math.max((TAIL.strays * reach) ** 2, (TAIL.scatter * scatter) / (clusters * unitWeight));
  const squaredRadius = sorted[0] > TAIL.long * reach ? Math.min(pastGap, onTail) : pastGap;
  return { reach, squaredRadius, far: order.filter((row) => radii[row] ** 2 > squaredRadius) };
}

/**
 * The fence around a sample's rows, or null if it has no strays. `unitWeight` is the weight of one row.
 * The `expected` points, such as given centers, are no strays, and nor are the rows near them.
 */
export function findFence(
  sample: Weighted,
  clusters: number,
  unitWeight: number,
  expected: Float64Array = new Float64Array(0),
): Fence | null {
  const { features, values, weights } = sample;
  const median = medianPoint(sample);
  const { reach, squaredRadius, far } = strayRadius(radiiFrom(sample, median), weights, clusters, unitWeight);
  const fence: Fence = { centers: joined([median, expected]), squaredRadius };
  for (const row of far) {
    if (isInside(sample, row, fence)) continue;
    // Rows that share their far value hold a code, and are no cluster.
    const j = farthestFeature(sample, row, median);
    const near = far.filter(
      (other) =>
        values[other * features + j] !== values[row * features + j] &&
        squaredDistance(values, row, values, other, features, (reach / 2) ** 2) <= (reach / 2) ** 2,
    );
    if (weights[row] + sum(near.map((other) => weights[other])) >= CLUSTER_ROWS * unitWeight && near.length > 1)
      fence.centers = joined([fence.centers, values.subarray(row * features, (row + 1) * features)]);
  }
  return far.every((row) => isInside(sample, row, fence)) ? null : fence;
}
