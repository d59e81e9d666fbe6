/** A sparse matrix as a table. Its rows are made dense a batch at a time. */

import type { SparseMatrix } from '../../../data/matrix.js';
import { spreadRows } from '../../../data/sparse.js';
import { InputError, type Warning } from '../../../errors.js';
import { count } from '../../../text.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { MAX_COLUMNS, MAX_SPARSE_ROWS, overLimit } from '../../limits.js';
import { type Batch, heading, type Table } from '../../table.js';

const BATCH_CELLS = 2 ** 19;

/** Refuses a shape before any memory is spent on it. */
export function checkShape(name: string, rows: number, cols: number): void {
  if (rows === 0 || cols === 0) throw new InputError('no-rows', `${name} is empty.`);
  if (rows > MAX_SPARSE_ROWS)
    throw overLimit(name, `has ${count(rows, 'row')}, past the limit of ${MAX_SPARSE_ROWS}`, 'Take a part of them');
  if (cols > MAX_COLUMNS)
    throw overLimit(name, `has ${count(cols, 'column')}, past the limit of ${MAX_COLUMNS}`, 'Keep the commonest ones');
}

/** What a file has beside its matrix: the names of all columns, each row's class as the first, and each row's line. */
interface Labels {
  header: string[];
  classes: readonly string[];
  lines: readonly number[];
}

export function sparseTable(name: string, matrix: SparseMatrix, warnings: Warning[], labels?: Labels): Table {
  const table = heading(name, labels?.header ?? matrix.cols);
  const cols = table.columns.length;
  const left = cols - matrix.cols;
  async function* batches(): AsyncIterable<Batch> {
    const step = Math.min(matrix.rows, Math.ceil(BATCH_CELLS / cols));
    const values = new Float64Array(step * cols);
    for (let first = 0; first < matrix.rows; first += step) {
      const rows = Math.min(step, matrix.rows - first);
      const numbers = values.subarray(0, rows * cols);
      spreadRows(matrix, first, { data: numbers, rows, cols }, left);
      for (let row = 0; labels && row < rows; row++)
        numbers[row * cols] = Number(labels.classes[first + row] || Number.NaN);
      yield {
        rows,
        numbers,
        cell: (row, col) => (col < left ? labels?.classes[first + row] : numbers[row * cols + col]),
        place: (row) => (labels ? `Line ${labels.lines[first + row]}` : `Row ${first + row + 1}`),
      };
    }
  }
  return {
    ...table,
    types: table.columns.map((_, col) => (col < left ? 'text' : 'number')),
    ...(labels && { declared: new Map([[0, 'classes']]) }),
    numberFormat: PLAIN_NUMBER_FORMAT,
    denseRows: matrix.rows,
    warnings,
    batches,
  };
}
