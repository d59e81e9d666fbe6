/** Tells a matrix of distances from a table of features. */

import type { Matrix } from '../../data/matrix.js';
import { type Warning, warning } from '../../errors.js';
import { phrase, setting } from '../../phrase.js';

/** The fewest rows whose zero diagonal is no chance. */
const FEWEST_ROWS = 4;

/** The notice for so many rows, if they are square, have a diagonal of zeros, and are mostly positive elsewhere. */
export async function squareWarnings(name: string, size: number, chunks: AsyncIterable<Matrix>): Promise<Warning[]> {
  if (size < FEWEST_ROWS) return [];
  let first = 0;
  let positive = 0;
  for await (const { data, rows, cols } of chunks) {
    if (cols !== size) return [];
    for (let row = 0; row < rows; row++) if (data[row * cols + first + row] !== 0) return [];
    for (let at = 0; at < rows * cols; at++) positive += Number(data[at] > 0);
    first += rows;
  }
  const message = phrase`${name} is square with a diagonal of zeros, as a matrix of distances is. Its rows are clustered as features, since no algorithm here takes ${setting('metric', 'precomputed')}.`;
  return 2 * positive > size * size ? [warning('distance-matrix', message)] : [];
}
