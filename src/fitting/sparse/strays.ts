/** `findFence` for sparse rows, whose median is the origin of their frame. */

import type { Dataset } from '../../data/dataset.js';
import { addRow, cellAt, distancesFrom, squaredLengths } from '../../data/sparse/csr.js';
import { eachSparseRow, readerOf } from '../../data/sparse/walk.js';
import { dot, sum } from '../../math/arrays.js';
import { CLUSTER_ROWS, strayRadius } from '../../math/strays.js';
import { MOST_NAMED_ROWS } from '../../phrase.js';
import type { Call, Fenced, MeasuredRows, MeasureRequest } from '../../rows/rows.js';

/** The most far rows that are tried as the middle of a small cluster. */
const MOST_TRIED = 256;

/**
 * The positions of the strays. The rows near the `expected` points are none, and nor are enough far rows that lie close
 * together.
 */
export async function findSparseStrays(
  dataset: Dataset,
  clusters: number,
  expected: Float64Array | null = null,
): Promise<number[]> {
  const { rows, features, unitWeight } = dataset;
  const positions = new Int32Array(rows);
  const radii = new Float64Array(rows);
  const weights = new Float64Array(rows);
  let next = 0;
  await eachSparseRow(dataset, ({ values, length }, weight, position) => {
    const cells = values.subarray(0, length);
    positions[next] = position;
    weights[next] = weight;
    radii[next++] = Math.sqrt(dot(cells, cells));
  });
  const { far, squaredRadius, reach } = strayRadius(radii, weights, clusters, unitWeight);
  const matrix = readerOf(dataset).take(
    far.map((row) => positions[row]),
    dataset.frame,
  );
  const lengths = squaredLengths(matrix);
  const strays = new Set(far.keys());
  const excuse = (distances: Float64Array): void => {
    for (const at of strays) if (distances[at] <= squaredRadius) strays.delete(at);
  };
  for (let start = 0; expected && strays.size > 0 && start < expected.length; start += features)
    excuse(distancesFrom(expected.subarray(start, start + features), matrix, lengths));
  for (let at = 0; at < far.length; at += Math.ceil(far.length / MOST_TRIED)) {
    if (!strays.has(at)) continue;
    const point = new Float64Array(features);
    addRow(matrix, at, 1, point, 0);
    const distances = distancesFrom(point, matrix, lengths);
    // Rows that share their far value hold a code, and are no cluster.
    const col = point.reduce((most, value, own) => (Math.abs(value) > Math.abs(point[most]) ? own : most), 0);
    const near = far.filter(
      (_, other) => distances[other] <= (reach / 2) ** 2 && cellAt(matrix, other, col) !== point[col],
    );
    if (near.length > 1 && weights[far[at]] + sum(near.map((row) => weights[row])) >= CLUSTER_ROWS * unitWeight)
      excuse(distances);
  }
  return Array.from(strays, (at) => positions[far[at]]).sort((a, b) => a - b);
}

/** Measures the rows again with no weight for their strays. Null if they have none. */
export async function fenceOffSparse(
  dataset: MeasuredRows,
  expected: Float64Array | null,
  request: MeasureRequest,
  call: Call,
): Promise<Fenced | null> {
  const strays = await findSparseStrays(dataset, request.clusters, expected);
  if (strays.length === 0) return null;
  const { weights: given, rows } = dataset.stats;
  const weights = given ? Float64Array.from(given) : new Float64Array(rows).fill(1);
  for (const row of strays) weights[row] = 0;
  return {
    measured: await dataset.source.measure({ ...request, weights }, call),
    strays: { count: strays.length, rows: strays.slice(0, MOST_NAMED_ROWS) },
  };
}
