/** Reads columns of a file again: as categories for the option `encode`, or as text for the names of rows. */

import { ColumnCoder } from '../../data/columns/codebook.js';
import type { CodedColumn, OtherColumns, TextColumns } from '../../data/matrix.js';
import { cellText } from '../cell.js';
import type { Table } from '../table.js';
import { columnIndex } from './columns.js';
import { categoryAt } from './feature-reader.js';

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

/** Reads the table again, as far as the last row that is asked for. */
export function textColumnsOf(table: Table): TextColumns {
  return {
    columns: table.columns,
    async read(names, rows) {
      const wanted = names.map((name) => columnIndex(name, table.columns));
      const texts = names.map((): string[] => []);
      let first = 0;
      let next = 0;
      for await (const batch of wanted.length > 0 && rows.length > 0 ? table.batches(wanted) : []) {
        for (; rows[next] < first + batch.rows; next++)
          for (const [at, col] of wanted.entries()) texts[at].push(cellText(batch.cell(rows[next] - first, col)));
        if (next === rows.length) break;
        first += batch.rows;
      }
      return texts;
    },
  };
}
