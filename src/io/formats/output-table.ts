import type { Batch, ColumnType } from '../table.js';

/** A table to be written. */
export interface Output {
  header: string[];
  types: ColumnType[];
  batches(): AsyncIterable<Pick<Batch, 'rows' | 'cell'>>;
}
