/** What the decoders of Parquet and Arrow give. */

import type { Field, Storage } from '../../stored-type.js';
import type { ListColumn } from './list-column.js';

export type ColumnarFormat = 'Parquet' | 'Arrow';

/** A format gives its schema, and then its blocks. */
export interface Schema extends Storage {
  fields: Field[];
  /** The row groups, if each can be read by itself. */
  groups?: { rows: number; bytes: number }[];
}

/** A row group or a record batch, with each value in the form of its stored type. Unwanted columns may be absent. */
export interface Block {
  rows: number;
  columns: (ArrayLike<unknown> | ListColumn | undefined)[];
}
