/** A row-major table of numbers: cell (r, c) is `data[r * cols + c]`. A row is a sample. */
export interface Matrix {
  /** The values, one row after another. */
  data: Float32Array | Float64Array;
  /** The number of rows. */
  rows: number;
  /** The number of columns. */
  cols: number;
}

/** Sparse rows, as SciPy's CSR has them. Indices may come in any order, and the values of a repeated one add up. */
export interface SparseMatrix {
  /** Where each row begins in `indices` and `data`, and then where the last one ends. */
  indptr: ArrayLike<number | bigint>;
  /** The column of each value, counted from 0. */
  indices: ArrayLike<number | bigint>;
  /** The values that are not left out as 0. */
  data: ArrayLike<number | bigint>;
  /** The number of rows. */
  rows: number;
  /** The number of columns. */
  cols: number;
  /** The names of the columns, if they have any. */
  features?: readonly string[];
}

/** `GPUBuffer` in a program that has WebGPU's types. Other programs need none. */
export type DeviceBuffer = typeof globalThis extends { GPUBuffer: { prototype: infer Known } } ? Known : object;

/** A row-major table of f32 in a `GPUBuffer` with the usage `STORAGE`. The option `device` must be its device. */
export interface GpuMatrix {
  /** The f32 values, one row after another. */
  buffer: DeviceBuffer;
  /** The number of rows. */
  rows: number;
  /** The number of columns. */
  cols: number;
}

/** A value of a categorical feature. An empty cell is a category like any other. */
export type Category = string | number | boolean | null;

/** A column as categories: its different values, and each row's index among them. */
export interface CodedColumn {
  /** The different values of the column. */
  categories: readonly Category[];
  /** The position of each row's value in `categories`. */
  codes: Int32Array;
}

/** The columns of a table that can be read as categories. */
export interface OtherColumns {
  /** The names of those that hold text. */
  text: readonly string[];
  /** Reads any columns. One with too many different values gives null. */
  read(names: readonly string[]): Promise<(CodedColumn | null)[]>;
}

/** The cells of a table's columns as text, from which its rows get their names. */
export interface TextColumns {
  /** The names of all columns. */
  columns: readonly string[];
  /** The text of some columns in some rows, which are in rising order. Rows past the end give nothing. */
  read(columns: readonly string[], rows: readonly number[]): Promise<string[][]>;
}

/** Rows that arrive in chunks. Each call of `chunks` must give the same rows again. NaN marks a missing value. */
export interface RowSource {
  /** The names of the columns, if they have any. */
  features?: readonly string[];
  /** What the values 0, 1, 2… of each column stand for, if the rows are categories. */
  categories?: readonly (readonly Category[])[];
  /** The other columns of the same table, for the option `encode`. `readTable` gives them. */
  otherColumns?: OtherColumns;
  /** The table's cells as text, from which a report names the rows. `readTable` gives them. */
  textColumns?: TextColumns;
  /** The number of rows, if it is known. It only serves to show progress. */
  rows?: number;
  /** True if reading it again is as cheap as reading a binary file. Otherwise a `memoryLimit` has it read once. */
  fast?: boolean;
  /** Gives the rows in pieces. Each call must give the same rows. */
  chunks(): Iterable<Matrix> | AsyncIterable<Matrix>;
}

/** The part of an Apache Arrow or Flechette table that is read. */
export interface ArrowTable {
  numRows: number;
  schema: { fields: readonly { name: string; type: { typeId: number } }[] };
  getChild(name: string): ArrowColumn | null | undefined;
}

/** A column of such a table. With more than `get`, one of floats is read many times as quickly. */
export interface ArrowColumn {
  get(row: number): unknown;
  nullCount?: number;
  /** Its batches. */
  data?: readonly unknown[];
  toArray?(): unknown;
}

/** What can be clustered: arrays of numbers, records, a dense, sparse or GPU matrix, an Arrow table or a source. */
export type Data =
  | readonly ArrayLike<Category | undefined>[]
  | readonly object[]
  | Matrix
  | SparseMatrix
  | GpuMatrix
  | ArrowTable
  | RowSource;

export const MAX_FEATURES = 4096;
/** The most rows in a matrix of all pairs, whose f32 copy must fit one WebAssembly memory. */
export const MAX_SQUARE = 20000;

/** Rows in a chunk that stays in the processor's cache. */
export function chunkRows(cols: number): number {
  return Math.max(1, Math.floor(32768 / cols));
}

/** The rows of a flat row-major array. */
export function toRows(values: ArrayLike<number>, cols: number): number[][] {
  const rows: number[][] = [];
  for (let first = 0; first < values.length; first += cols) {
    const row: number[] = new Array(cols);
    for (let col = 0; col < cols; col++) row[col] = values[first + col];
    rows.push(row);
  }
  return rows;
}

/** Views of a matrix, of at most `chunkRows` rows each. */
export function* splitIntoChunks({ data, rows, cols }: Matrix): Iterable<Matrix> {
  const step = chunkRows(cols);
  for (let first = 0; first < rows; first += step) {
    const last = Math.min(rows, first + step);
    yield { data: data.subarray(first * cols, last * cols), rows: last - first, cols };
  }
}
