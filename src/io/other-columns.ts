/** Reads columns of a file as categories, for the option `encode`. */
import { ColumnCoder } from '../data/codebook.js';
import type { CodedColumn, OtherColumns } from '../data/matrix.js';
import { columnIndex } from './columns.js';
import { categoryAt } from './feature-reader.js';
import type { Table } from './table.js';

/** Gives the function that reads them. It reads the table again, and keeps what it has read. */
export function categoryReader(table: Table, rows: number): OtherColumns['read'] {
  const known = new Map<number, CodedColumn | null>();
  return async (names) => {
    const columns = names.map((name) => columnIndex(name, table.columns));
    const coders = new Map(columns.filter((col) => !known.has(col)).map((col) => [col, new ColumnCoder(rows)]));
    for await (const batch of coders.size > 0 ? table.batches([...coders.keys()]) : []) {
      for (const [col, coder] of coders)
        for (let row = 0; row < batch.rows && !coder.isFull; row++) coder.add(categoryAt(batch, row, col));
    }
    for (const [col, coder] of coders) known.set(col, coder.finish());
    return columns.map((col) => known.get(col) ?? null);
  };
}
