/** What the decoders of Parquet and Arrow give. */

import type { ColumnType } from '../../table.js';
import type { ListColumn } from './list-column.js';

export type ColumnarFormat = 'Parquet' | 'Arrow';

/** A format gives its schema, and then its blocks. */
export interface Schema {
  header: string[];
  types: ColumnType[];
  /** The row groups, if each can be read by itself. */
  groups?: { rows: number; bytes: number }[];
}

/** A row group or a record batch. Columns that were not wanted may be absent. */
export interface Block {
  rows: number;
  columns: (ArrayLike<unknown> | ListColumn | undefined)[];
}
