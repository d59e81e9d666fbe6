/** Distances that the user brings. A row holds its distance from each row of the fit. */

import type { Dataset } from '../../../data/dataset.js';
import type { Frame } from '../../../data/frame.js';
import type { Matrix } from '../../../data/matrix.js';
import { cellError, InputError, type Warning, warning } from '../../../errors.js';
import { count, show } from '../../../text.js';
import type { Square } from '../search/square.js';
import { eachRowAt, type Measurer } from './measurer.js';

/** The error allowed in a distance, as a share of the largest: room for a matrix in f32, or one printed short. */
const ROUNDING = 1e-3;
const BLOCK = 64;

/** Calls `visit` with the places of each cell below the diagonal and of its mirror image, a block at a time. */
function eachMirrored(size: number, visit: (lower: number, upper: number) => void): void {
  for (let top = 0; top < size; top += BLOCK)
    for (let left = 0; left <= top; left += BLOCK)
      for (let row = top; row < Math.min(size, top + BLOCK); row++)
        for (let col = left; col < Math.min(row, left + BLOCK); col++) visit(row * size + col, col * size + row);
}

export function fromMatrix(frame: Frame, place: Measurer['place']): Measurer {
  return {
    place,
    unit: frame.unit,
    pairWork: 1,
    between: async ({ rows, features, values }, { positions }, wanted) =>
      new Float64Array(rows * wanted).map(
        (_, at) => values[Math.floor(at / wanted) * features + positions[at % wanted]],
      ),
    async among(dataset: Dataset, positions: readonly number[], into: Matrix['data']): Promise<void> {
      requireSquare(dataset);
      const size = positions.length;
      await eachRowAt(dataset, positions, (values, row) => {
        for (let col = 0; col < size; col++) into[row * size + col] = values[positions[col]];
      });
      eachMirrored(size, (lower, upper) => {
        const value = into[lower];
        into[lower] = into[upper];
        into[upper] = value;
      });
    },
  };
}

function requireSquare({ rows, features }: Dataset): void {
  if (rows === features) return;
  const found = `${count(rows, 'row')} and ${count(features, 'column')} of numbers`;
  throw new InputError(
    'invalid-distances',
    `A matrix of distances must be square, but this one has ${found}. Give a column for each row, or name another metric.`,
  );
}

/** Refuses a matrix whose diagonal is not 0, or that has only one triangle. Warns of one that is not symmetric. */
export function checkGiven({ size, values, positions }: Square, { stats, frame }: Dataset): Warning[] {
  const slack = (ROUNDING * stats.max.reduce((most, own) => Math.max(most, own))) / frame.unit;
  /** A line of the square has the distances to one row, so it is a column of the user's matrix. */
  const cellAt = (at: number): { row: number; column: string | number; value: number } => {
    const col = positions[Math.floor(at / size)];
    return {
      row: positions[at % size],
      column: stats.schema.names?.[col] ?? col,
      value: Number((values[at] * frame.unit).toPrecision(7)),
    };
  };
  for (let at = 0; at < values.length; at += size + 1) {
    if (values[at] <= slack) continue;
    const remedy = 'Put the rows and the columns in one order. If these are similarities, take each from the largest.';
    throw cellError(
      'invalid-distances',
      cellAt(at),
      `holds ${cellAt(at).value}, but a row's distance from itself is 0. ${remedy}`,
    );
  }
  let widest = [0, 0];
  let most = slack;
  let lowerSum = 0;
  let upperSum = 0;
  eachMirrored(size, (lower, upper) => {
    lowerSum += values[lower];
    upperSum += values[upper];
    if (Math.abs(values[lower] - values[upper]) <= most) return;
    most = Math.abs(values[lower] - values[upper]);
    widest = [lower, upper];
  });
  if (most === slack) return [];
  if (lowerSum === 0 || upperSum === 0)
    throw new InputError(
      'invalid-distances',
      'The matrix of distances has only zeros on one side of its diagonal. Add its transpose to it.',
    );
  const [first, second] = widest.map(cellAt);
  const finding = `row ${first.row} has ${first.value} in column ${show(first.column)}, and its mirror image is ${second.value}`;
  const message = `The matrix is not symmetric: ${finding}. It is used as it is, and a row's distance from a medoid is the one in that medoid's column.`;
  return [warning('asymmetric-distances', message, first)];
}
