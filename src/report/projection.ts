/** The plane in which rows are drawn. */
import { Matrix, NIPALS } from 'ml-matrix';
import { dot, sum } from '../math/arrays.js';
import { addScaled, subsample, type Vector } from '../math/vectors.js';

export interface Projection {
  axes: [string, string];
  /** The share of the variance that the plane shows. */
  shown: number;
  place(row: readonly number[]): number[];
  /** The row that a place stands for. */
  lift(x: number, y: number): number[];
}

/** The most values that the principal components are computed from. */
const CELLS = 2 ** 18;

/**
 * The plane to draw rows in: one or two features as they are, and more along their principal components, after
 * division by `scale`.
 */
export function project(rows: readonly Vector[], names: readonly string[], scale: readonly number[]): Projection {
  if (names.length <= 2) {
    return {
      axes: [names[0], names[1] ?? ''],
      shown: 1,
      place: ([x, y = 0]) => [x, y],
      lift: (x, y) => [x, y].slice(0, names.length),
    };
  }
  const sample = subsample(rows, Math.ceil(CELLS / names.length));
  const mean = names.map((_, j) => sum(sample.map((row) => row[j])) / sample.length);
  const centered = (row: readonly number[]): Vector => row.map((value, j) => (value - mean[j]) / scale[j]);
  const squares = (list: Vector[]): number => sum(list.map((row) => dot(row, row)));
  let left = sample.map(centered);
  const total = squares(left) || 1;
  const [first, second] = [1, 2].map((rank) => {
    const before = squares(left);
    const direction = before > 1e-12 * total ? leading(left) : names.map(() => 0);
    left = left.map((row) => addScaled(row, -dot(row, direction), direction));
    return {
      direction,
      name: `component ${rank} (${((100 * (before - squares(left))) / total).toFixed(0)}% of the variance)`,
    };
  });
  return {
    axes: [first.name, second.name],
    shown: 1 - squares(left) / total,
    place: (row) => [dot(centered(row), first.direction), dot(centered(row), second.direction)],
    lift: (x, y) => mean.map((value, j) => value + scale[j] * (x * first.direction[j] + y * second.direction[j])),
  };
}

function leading(rows: Vector[]): Vector {
  const matrix = new Matrix(rows);
  const variances = matrix.variance('column');
  const widest = variances.indexOf(Math.max(...variances));
  // NIPALS starts from the first column, which must not be constant.
  const direction = new NIPALS(matrix.swapColumns(0, widest).div(matrix.norm()), { maxIterations: 40 }).w.to1DArray();
  [direction[0], direction[widest]] = [direction[widest], direction[0]];
  return direction;
}
