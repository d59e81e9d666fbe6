/**
 * The axes along which centers differ most. A row's distance from a center along a few of them, with the lengths of the
 * rest, is a lower bound on the whole distance. Any orthonormal axes give true bounds, and these give tight ones.
 */

import { pickRows } from '../../../data/subsets.js';
import { dot, type Points } from '../../../math/arrays.js';
import { createRandom } from '../../../math/random.js';
import type { ListArena } from './arena.js';

/** The most centers that the axes are taken from, and the steps of the subspace iteration. */
const MOST_CENTERS = 512;
const STEPS = 2;

function transposed({ rows, features, values }: Points): Points {
  const turned = new Float64Array(values.length);
  for (let row = 0; row < rows; row++)
    for (let j = 0; j < features; j++) turned[j * rows + row] = values[row * features + j];
  return { rows: features, features: rows, values: turned };
}

/** The dot product of each left row with each right one. */
function products(arena: ListArena, left: Points, right: Points): Points {
  const start = arena.next;
  const width = 4 * Math.ceil(right.rows / 4);
  const first = arena.points(left.values, left.features);
  const second = arena.points(right.values, right.features, width - right.rows);
  const out = arena.take(4 * left.rows * width);
  arena.kernels.dotProducts(first, left.rows, second, width, arena.kernels.pointBytes(left.features), out);
  const padded = arena.view<Float32Array>(Float32Array, out, left.rows * width);
  const values = new Float64Array(left.rows * right.rows);
  for (let row = 0; row < left.rows; row++)
    values.set(padded.subarray(row * width, row * width + right.rows), row * right.rows);
  arena.next = start;
  return { rows: left.rows, features: right.rows, values };
}

/** Gram–Schmidt, in place. A row that the earlier ones span, but for rounding, becomes 0. */
function orthonormalise({ rows, features, values }: Points): void {
  const axes = Array.from({ length: rows }, (_, row) => values.subarray(row * features, (row + 1) * features));
  for (const [row, axis] of axes.entries()) {
    const before = dot(axis, axis);
    for (const earlier of axes.slice(0, row)) {
      const along = dot(axis, earlier);
      for (let j = 0; j < features; j++) axis[j] -= along * earlier[j];
    }
    const after = dot(axis, axis);
    const factor = after > 1e-14 * before && Number.isFinite(before) ? 1 / Math.sqrt(after) : 0;
    for (let j = 0; j < features; j++) axis[j] = factor && factor * axis[j];
  }
}

export function principalAxes(arena: ListArena, centers: Points, count: number): Points {
  const kept = Math.min(centers.rows, MOST_CENTERS);
  const sample = pickRows(
    centers,
    Array.from({ length: kept }, (_, at) => Math.floor((at * centers.rows) / kept)),
  );
  const columns = transposed(sample);
  const random = createRandom(1);
  let mixtures: Points = {
    rows: count,
    features: kept,
    values: Float64Array.from({ length: count * kept }, () => random() - 0.5),
  };
  for (let step = 1; ; step++) {
    const axes = products(arena, mixtures, columns);
    orthonormalise(axes);
    if (step === STEPS) return axes;
    mixtures = products(arena, axes, sample);
  }
}
