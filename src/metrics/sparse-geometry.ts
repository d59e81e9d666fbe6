/** The distances and means of sparse rows, in f64. */

import { addRow, rowProduct, squaredLengths, transpose } from '../data/sparse/csr.js';
import { dot } from '../math/arrays.js';
import type { SparseSample } from '../rows/sparse/draw.js';
import type { Geometry } from './geometry.js';

/** What is left of a squared distance between equal rows, as a share of their squared lengths. */
const ROUNDING = 2 ** -46;
/** The most rows whose distances are all kept, for a scan that asks for them again. */
const KEPT_ROWS = 4096;

function distanceOf(lengths: number, product: number): number {
  return lengths - 2 * product > ROUNDING * lengths ? lengths - 2 * product : 0;
}

/** Gives each row's distance from a target. A target meets only the rows that share a column with it. */
function pairsOf({ rows, matrix }: SparseSample): (target: number) => ArrayLike<number> {
  const byColumns = transpose(matrix);
  const lengths = squaredLengths(matrix);
  const line = new Float64Array(rows);
  const kept: Float32Array[] = [];
  return (target) => {
    if (kept[target]) return kept[target];
    line.fill(0);
    for (let at = matrix.indptr[target]; at < matrix.indptr[target + 1]; at++)
      addRow(byColumns, matrix.indices[at], matrix.data[at], line, 0);
    for (let row = 0; row < rows; row++) line[row] = Math.sqrt(distanceOf(lengths[row] + lengths[target], line[row]));
    const rounded = new Float32Array(line);
    if (rows <= KEPT_ROWS) kept[target] = rounded;
    return rounded;
  };
}

/** It remembers what it has worked out for the latest rows. */
export function sparseGeometry(): Geometry<SparseSample> {
  let paired: { sample: SparseSample; from: ReturnType<typeof pairsOf> } | undefined;
  return {
    distancesFrom(points, features) {
      const own = Array.from({ length: points.length / features }, (_, i) => {
        const point = points.subarray(i * features, (i + 1) * features);
        return dot(point, point);
      });
      let measured: { sample: SparseSample; lengths: Float64Array } | undefined;
      return (sample, row, point) => {
        if (measured?.sample !== sample) measured = { sample, lengths: squaredLengths(sample.matrix) };
        return distanceOf(measured.lengths[row] + own[point], rowProduct(sample.matrix, row, points, point * features));
      };
    },

    async means(each, clusters, features) {
      const sizes = new Float64Array(clusters);
      const means = new Float64Array(clusters * features);
      await each(({ matrix, weights }, row, label) => {
        sizes[label] += weights[row];
        addRow(matrix, row, weights[row], means, label * features);
      });
      for (const [i, size] of sizes.entries())
        for (let at = i * features; size > 0 && at < (i + 1) * features; at++) means[at] /= size;
      return { sizes, means };
    },

    withPairs(sample, _, { checkCancelled }, use) {
      if (paired?.sample !== sample) paired = { sample, from: pairsOf(sample) };
      const { from } = paired;
      return use(async (targets) => {
        const sums = new Float64Array(sample.rows);
        for (const target of targets) {
          addScaled(sums, sample.weights[target], from(target));
          await checkCancelled();
        }
        return sums;
      });
    },
  };
}

function addScaled(sums: Float64Array, factor: number, values: ArrayLike<number>): void {
  for (let at = 0; at < sums.length; at++) sums[at] += factor * values[at];
}
