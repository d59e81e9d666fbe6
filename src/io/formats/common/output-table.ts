/** A table to be written, in the form that every writer takes. */

import type { Field, Storage } from '../../stored-type.js';

/** Some columns of numbers, as rows × cols. NaN is an empty cell. */
export interface NumberColumns {
  values: Float32Array | Float64Array | Int32Array;
  cols: number;
  /** The significant digits to keep. By default, as many as it takes to read each value back as it is. */
  digits?: number;
}

/** Some columns of any cells, as rows × cols. */
export interface CellColumns {
  cells: unknown[];
  cols: number;
}

/** Some columns that are delimited text already. `ends` has the place in `text` where each row ends. */
export interface TextColumns {
  text: string;
  ends: Int32Array;
}

/** Consecutive rows of the table, as groups of columns from left to right. It shares no array with another batch. */
export interface OutputBatch<Group = NumberColumns | CellColumns> {
  rows: number;
  groups: Group[];
}

export interface Output<Group = NumberColumns | CellColumns> {
  header: string[];
  batches(): AsyncIterable<OutputBatch<Group>>;
}

/** A table whose cells are in the forms of their fields' types. */
export interface StoredOutput extends Output, Storage {
  fields: readonly Field[];
}
