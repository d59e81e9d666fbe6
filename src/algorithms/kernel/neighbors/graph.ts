/** The graph of nearest neighbours (Zelnik-Manor and Perona 2004), and the place of new rows in it. */

import type { FaultTolerantGraph } from '../../../backends/open-for-work.js';
import type { Neighbours, SparseMatrix } from '../../../engine/graph.js';
import { ON_CENTER } from '../../../engine/passes.js';
import type { Points } from '../../../math/arrays.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { contract, volumesOf } from './coarsen.js';

/**
 * A link is exp(−3 D / σσ′), where the paper has 1 for the 3.
 * The steeper fall keeps a thin curve from the one beside it, and a few stray rows from joining two clusters.
 */
const STEEPNESS = 3;
/** The least link, which keeps a far row in the graph, and f32 clear of subnormal numbers. */
const LEAST_LINK = 1e-20;
/** A link that is weaker than those across the middle of a cluster, and stronger than those across a clear gap. */
const WEAK_LINK = 1e-4;

/** The points of a graph, each with its width σ and its coordinates. */
export interface Embedded {
  points: Points;
  widths: Float64Array;
  coordinates: Points;
  neighbors: number;
}

/** Each query's width: its distance from the middle one of its k neighbours. */
function widthsOf({ distances }: Neighbours, k: number): Float64Array {
  return new Float64Array(distances.length / k).map((_, row) =>
    Math.sqrt(Math.max(distances[row * k + ((k - 1) >> 1)], ON_CENTER)),
  );
}

function linkOf(distance: number, width: number, otherWidth: number): number {
  return Math.max(LEAST_LINK, Math.exp((-STEEPNESS * distance) / (width * otherWidth)));
}

/**
 * Gives strays at least a weak link with each of their neighbours, in place.
 * Strays are a group of fewer than `k` rows that no stronger link joins with the rest.
 * It would cost nothing to cut them off, so they would take a cluster before any large group did.
 */
function tetherStrays(strengths: Float64Array, indices: Int32Array, k: number): void {
  const rows = indices.length / k;
  const groups = new DisjointSets(rows);
  for (let row = 0; row < rows; row++)
    for (let at = row * k; at < (row + 1) * k; at++) if (strengths[at] > WEAK_LINK) groups.join(row, indices[at]);
  const roots = groups.roots();
  const sizes = new Int32Array(rows);
  for (const root of roots) sizes[root]++;
  for (let row = 0; row < rows; row++) {
    if (sizes[roots[row]] >= k) continue;
    for (let at = row * k; at < (row + 1) * k; at++) strengths[at] = Math.max(strengths[at], WEAK_LINK);
  }
}

/** Links each point with its nearest others. A link that only one side has counts half. */
export async function linkPoints(
  graph: FaultTolerantGraph,
  points: Points,
  neighbors: number,
): Promise<{ links: SparseMatrix; widths: Float64Array }> {
  const { rows } = points;
  // A point is its own nearest neighbour.
  const k = Math.min(rows, neighbors + 1);
  const found = await graph.attempt((unit) => unit.neighbours(points, points, k));
  const { indices, distances } = found;
  const widths = widthsOf(found, k);
  const strengths = new Float64Array(indices.length);
  for (let row = 0; row < rows; row++)
    for (let at = row * k; at < (row + 1) * k; at++)
      strengths[at] = linkOf(distances[at], widths[row], widths[indices[at]]);
  tetherStrays(strengths, indices, k);
  const starts = new Int32Array(rows + 1);
  for (let at = 0; at < indices.length; at++) starts[indices[at] + 1]++;
  for (let row = 0; row < rows; row++) starts[row + 1] += starts[row] + k;
  const links = { starts, columns: new Int32Array(starts[rows]), values: new Float64Array(starts[rows]) };
  const next = starts.slice();
  const put = (row: number, column: number, value: number): void => {
    links.columns[next[row]] = column;
    links.values[next[row]++] = value;
  };
  for (let row = 0; row < rows; row++) {
    for (let at = row * k; at < (row + 1) * k; at++) {
      const other = indices[at];
      const half = (row === other ? LEAST_LINK : strengths[at]) / 2;
      put(row, other, half);
      put(other, row, half);
    }
  }
  // A link that both sides have is there twice, and becomes one.
  return {
    links: contract(
      links,
      new Int32Array(rows).map((_, row) => row),
      rows,
    ),
    widths,
  };
}

/** The number of pieces that no link joins. */
export function countPieces({ starts, columns }: SparseMatrix): number {
  const pieces = new DisjointSets(starts.length - 1);
  for (let row = 0; row + 1 < starts.length; row++)
    for (let at = starts[row]; at < starts[row + 1]; at++) pieces.join(row, columns[at]);
  return new Set(pieces.roots()).size;
}

/** The matrix with each row scaled to a sum of 1: the steps of a random walk. */
export function walkOf(links: SparseMatrix): SparseMatrix {
  const { starts, columns, values } = links;
  const volumes = volumesOf(links);
  const shares = new Float64Array(values.length);
  for (let row = 0; row < volumes.length; row++)
    for (let at = starts[row]; at < starts[row + 1]; at++) shares[at] = Math.max(LEAST_LINK, values[at] / volumes[row]);
  return { starts, columns, values: shares };
}

/** Scales each row to length 1, in place. */
export function toUnitRows(points: Points): Points {
  const { features, values } = points;
  for (let first = 0; first < values.length; first += features) {
    let squared = 0;
    for (let at = first; at < first + features; at++) squared += values[at] ** 2;
    for (let at = first; at < first + features && squared > 0; at++) values[at] /= Math.sqrt(squared);
  }
  return points;
}

/** Places rows at the weighted mean of their neighbours' coordinates. A point of the graph keeps its own. */
export async function placeRows(
  graph: FaultTolerantGraph,
  { points, widths, coordinates, neighbors }: Embedded,
  rows: Points,
): Promise<Points> {
  const k = Math.min(points.rows, neighbors);
  const found = await graph.attempt((unit) => unit.neighbours(rows, points, k));
  const { indices, distances } = found;
  const own = widthsOf(found, k);
  // Each link is taken relative to the nearest one's distance, so that those of a far row do not all vanish.
  const values = new Float64Array(indices.length).map((_, at) => {
    const row = Math.floor(at / k);
    const nearest = distances[at - (at % k)];
    return nearest > 0 ? linkOf(distances[at] - nearest, own[row], widths[indices[at]]) : Number(at % k === 0);
  });
  const starts = new Int32Array(rows.rows + 1).map((_, row) => row * k);
  return toUnitRows(
    await graph.attempt((unit) => unit.sparseProduct(walkOf({ starts, columns: indices, values }), coordinates, 1)),
  );
}
