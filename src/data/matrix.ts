/** A row-major table of numbers: cell (r, c) is `data[r * cols + c]`. A row is a sample. */
export interface Matrix {
  data: Float32Array | Float64Array;
  rows: number;
  cols: number;
}

/** Rows that arrive in chunks. Each call of `chunks` must give the same rows again. NaN marks a missing value. */
export interface RowSource {
  /** The names of the columns, if they have any. */
  features?: readonly string[];
  /** True if reading it again is as cheap as reading a binary file. Otherwise, under a `memoryLimit`, it is read once. */
  fast?: boolean;
  chunks(): Iterable<Matrix> | AsyncIterable<Matrix>;
}

/** The part of an Apache Arrow or Flechette table that is read. */
export interface ArrowTable {
  numRows: number;
  schema: { fields: readonly { name: string; type: { typeId: number } }[] };
  getChild(name: string): { get(row: number): unknown } | null | undefined;
}

/** Everything that can be clustered: arrays of numbers, records, a matrix, an Arrow table or a row source. */
export type Data =
  readonly ArrayLike<number | null | undefined>[] | readonly object[] | Matrix | ArrowTable | RowSource;

export const MAX_FEATURES = 4096;

/** Rows in a chunk that stays in the processor's cache. */
export function chunkRows(cols: number): number {
  return Math.max(1, Math.floor(32768 / cols));
}

/** The rows of a flat row-major array. */
export function toRows(values: ArrayLike<number>, cols: number): number[][] {
  return Array.from({ length: values.length / cols }, (_, row) =>
    Array.from({ length: cols }, (_, col) => values[row * cols + col]),
  );
}

/** ‖a − b‖² of two rows of flat arrays. Once the sum passes `limit`, some value past it is returned. */
export function squaredDistance(
  a: Float64Array,
  rowA: number,
  b: Float64Array,
  rowB: number,
  cols: number,
  limit: number = Number.POSITIVE_INFINITY,
): number {
  let sum = 0;
  for (let col = 0; col < cols && sum <= limit; col++) {
    const gap = a[rowA * cols + col] - b[rowB * cols + col];
    sum += gap * gap;
  }
  return sum;
}

/** Views of a matrix, of at most `chunkRows` rows each. */
export function* cutToCache({ data, rows, cols }: Matrix): Iterable<Matrix> {
  const step = chunkRows(cols);
  for (let first = 0; first < rows; first += step) {
    const last = Math.min(rows, first + step);
    yield { data: data.subarray(first * cols, last * cols), rows: last - first, cols };
  }
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export function isComplete({ data, cols }: Matrix, row: number): boolean {
  for (let at = row * cols; at < (row + 1) * cols; at++) if (Number.isNaN(data[at])) return false;
  return true;
}
