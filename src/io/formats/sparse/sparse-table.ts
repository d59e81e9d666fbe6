/** A sparse matrix as a table. Its rows are made dense only for a reader that wants many of their cells. */

import { MAX_SPARSE_FEATURES, toCsr } from '../../../data/sparse/check.js';
import { type Csr, cellAt, transpose } from '../../../data/sparse/csr.js';
import { spreadRows } from '../../../data/sparse/dense.js';
import { InputError, type Warning } from '../../../errors.js';
import { count } from '../../../text.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { MAX_SPARSE_ROWS, overLimit } from '../../limits.js';
import type { FileOptions } from '../../options.js';
import { type Batch, type Table, uniqueNames } from '../../table.js';

const BATCH_CELLS = 2 ** 19;
/** Up to so many columns of a matrix are looked up cell by cell. */
const FEW_COLUMNS = 16;

/** Refuses a file's shape before any memory is spent on it. */
export function checkShape(
  name: string,
  [down, across]: readonly number[],
  { transpose: isTurned }: FileOptions,
): void {
  const rows = isTurned ? across : down;
  const cols = isTurned ? down : across;
  if (rows === 0 || cols === 0) throw new InputError('no-rows', `${name} is empty.`);
  if (rows > MAX_SPARSE_ROWS)
    throw overLimit(name, `has ${count(rows, 'row')}, past the limit of ${MAX_SPARSE_ROWS}`, 'Take a part of them');
  if (cols > MAX_SPARSE_FEATURES) {
    const fault = `has ${count(cols, 'feature')}, past the limit of ${MAX_SPARSE_FEATURES}`;
    throw overLimit(
      name,
      fault,
      'A row is a sample: transpose it if its samples are columns, or else keep the commonest',
    );
  }
}

/** A file's matrix with each cell once, and the other way round if that is asked for. Its indices must be in range. */
export function oriented(matrix: Csr, { transpose: isTurned }: FileOptions): Csr {
  return toCsr(isTurned ? transpose(matrix) : matrix);
}

/** A column of text in front of a matrix. */
export interface RowLabels {
  column: string;
  cells: readonly string[];
  /** Each row's line, in a file that has a class and a row on each. */
  lines?: readonly number[];
}

export function sparseTable(name: string, matrix: Csr, warnings: Warning[], labels?: RowLabels): Table {
  const names = matrix.features ?? new Array(matrix.cols).fill('');
  const columns = uniqueNames(labels ? [labels.column].concat(names) : names);
  const cols = columns.length;
  const left = cols - matrix.cols;
  async function* batches(wanted: { length: number } = columns): AsyncIterable<Batch> {
    const isWhole = wanted.length > Math.min(FEW_COLUMNS, cols - 1);
    const step = Math.min(matrix.rows, Math.ceil(BATCH_CELLS / (isWhole ? cols : FEW_COLUMNS)));
    const values = isWhole ? new Float64Array(step * cols) : undefined;
    for (let first = 0; first < matrix.rows; first += step) {
      const rows = Math.min(step, matrix.rows - first);
      const numbers = values?.subarray(0, rows * cols);
      if (numbers) spreadRows(matrix, first, { data: numbers, rows, cols }, left);
      for (let row = 0; numbers && labels && row < rows; row++)
        numbers[row * cols] = Number(labels.cells[first + row] || Number.NaN);
      yield {
        rows,
        numbers,
        cell: (row, col) =>
          col < left
            ? labels?.cells[first + row]
            : (numbers?.[row * cols + col] ?? cellAt(matrix, first + row, col - left)),
        place: (row) => (labels?.lines ? `Line ${labels.lines[first + row]}` : `Row ${first + row + 1}`),
      };
    }
  }
  return {
    name,
    header: matrix.features ? columns : null,
    columns,
    types: columns.map((_, col) => (col < left ? 'text' : 'number')),
    ...(labels?.lines && { declared: new Map([[0, 'classes']]) }),
    numberFormat: PLAIN_NUMBER_FORMAT,
    denseRows: matrix.rows,
    sparse: { matrix, isOpenEnded: labels?.lines !== undefined },
    warnings,
    batches,
  };
}
