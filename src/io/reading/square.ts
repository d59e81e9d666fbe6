/** Tables that hold the distances among their own rows. */

import { expanded, onlyColumn } from '../../data/condensed.js';
import type { Matrix, RowSource } from '../../data/matrix.js';
import { type Warning, warning } from '../../errors.js';
import { phrase, setting } from '../../phrase.js';
import { type Batch, heading, type Table } from '../table.js';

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
  const remedy = phrase`${setting('algorithm', 'kmedoids')} ${setting('metric', 'precomputed')}`;
  const message = phrase`${name} is square with a diagonal of zeros, but its columns are taken as features. If it holds distances, pass ${remedy}.`;
  return 2 * positive > size * size ? [warning('distance-matrix', message)] : [];
}

/** The square table that one column of condensed distances stands for. */
export async function expandedTable({ name, numberFormat }: Table, column: RowSource): Promise<Table> {
  const { rows: size, chunks } = expanded(await onlyColumn(column));
  async function* batches(): AsyncIterable<Batch> {
    let first = 0;
    for (const { data, rows } of chunks()) {
      const before = first;
      yield {
        rows,
        numbers: data,
        cell: (row, col) => data[row * size + col],
        place: (row) => `Row ${before + row + 1}`,
      };
      first += rows;
    }
  }
  return { ...heading(name, size), numberFormat, denseRows: size, warnings: [], batches };
}
