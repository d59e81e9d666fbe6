/** A kernel matrix that the user brings. A row holds its kernel values with the rows of the fit. */
import type { Dataset } from '../../../data/dataset.js';
import { InputError, optionError } from '../../../errors.js';
import type { Points } from '../../../math/arrays.js';
import { phrase, rowName } from '../../../phrase.js';
import { count, show } from '../../../text.js';
import type { SelfValues } from '../model/expansion.js';

/**
 * The error allowed in a kernel value, over the geometric mean of its two diagonal values: room for a matrix that was
 * computed in f32, or printed short.
 */
const ROUNDING = 1e-4;

/** Gives the diagonal, once the matrix has passed for a kernel. */
export async function checkedDiagonal(
  { rows, values }: Points,
  { frame, checkCancelled }: Dataset,
): Promise<Float64Array> {
  const diagonal = Float64Array.from({ length: rows }, (_, row) => values[row * rows + row]);
  const refuse = (row: number, column: number, fault: string): never => {
    const message = phrase`${rowName(row)} holds ${values[row * rows + column] * frame.unit} in column ${column}, ${fault}.`;
    throw new InputError('invalid-kernel', message, { row, column, value: values[row * rows + column] * frame.unit });
  };
  const lengths = diagonal.map((value, row) =>
    value >= 0 ? Math.sqrt(value) : refuse(row, row, 'but the diagonal of a kernel cannot be negative'),
  );
  let excess: [number, number] | undefined;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < row; column++) {
      const value = values[row * rows + column];
      const mirrored = values[column * rows + row];
      const most = lengths[row] * lengths[column];
      if (Math.abs(value - mirrored) > ROUNDING * most) {
        refuse(
          row,
          column,
          `but its mirror image is ${mirrored * frame.unit}. A kernel must be symmetric: average it with its transpose`,
        );
      }
      if (Math.abs(value) > (1 + ROUNDING) * most) excess ??= [row, column];
    }
    await checkCancelled();
  }
  if (excess)
    refuse(
      ...excess,
      'which is more than its two diagonal values allow. A kernel holds similarities: if these are distances D, pass exp(−D² / 2σ²)',
    );
  return diagonal;
}

/** The nearest row of the fit to each given row, in feature space. A row of the fit is its own nearest. */
export function nearestRows({ rows, features, values }: Points, diagonal: Float64Array): number[] {
  return Array.from({ length: rows }, (_, row) => {
    const distanceTo = (column: number): number => diagonal[column] - 2 * values[row * features + column];
    let nearest = 0;
    for (let column = 1; column < features; column++) if (distanceTo(column) < distanceTo(nearest)) nearest = column;
    return nearest;
  });
}

/**
 * K(x, x) is not among a new row's values. Unless it is given, it is the diagonal's one value if that is constant, and
 * otherwise the largest K(x, y)² / K(y, y), which is a lower bound, and exact for the rows of the fit.
 */
export function precomputedSelfValues(
  diagonal: readonly number[],
  dataset: Dataset,
  given?: ArrayLike<number>,
): SelfValues {
  const { rows, skipped } = dataset.stats;
  if (given) {
    const all = Array.from(given);
    const bad = all.findIndex((value) => !(Number.isFinite(value) && value >= 0));
    if (all.length !== rows || bad >= 0) {
      const fault =
        bad >= 0 ? `holds ${show(all[bad])}` : `has ${count(all.length, 'value')} for ${count(rows, 'row')}`;
      throw optionError('diagonal', given, `${fault}. Give a number of 0 or more for each row.`);
    }
    const skippedRows = new Set(skipped);
    const kept = Float64Array.from(
      all.filter((_, row) => !skippedRows.has(row)),
      (value) => value / dataset.frame.unit,
    );
    return (points, first) => kept.subarray(first, first + points.rows);
  }
  const constant = diagonal.every((value) => Math.abs(value - diagonal[0]) <= ROUNDING * diagonal[0]);
  return ({ rows: length, features, values }) =>
    Float64Array.from({ length }, (_, row) => {
      let bound = constant ? diagonal[0] : 0;
      for (let column = 0; column < features && !constant; column++) {
        if (diagonal[column] > 0) bound = Math.max(bound, values[row * features + column] ** 2 / diagonal[column]);
      }
      return bound;
    });
}
