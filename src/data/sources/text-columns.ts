/** The cells of any table as text. */

import type { Data, RowSource, TextColumns } from '../matrix.js';
import { findColumn } from './cells.js';
import { toCells } from './tables.js';

export function textColumnsOf(data: Data): TextColumns | undefined {
  const cells = toCells(data);
  if (!cells) return (data as RowSource).textColumns;
  const columns = cells.columns.map(String);
  return {
    columns,
    read: async (names, rows) =>
      names.map((name) => {
        const cell = cells.reader(cells.columns[findColumn(name, columns)]);
        return rows.filter((row) => row < cells.rows).map((row) => String(cell(row) ?? ''));
      }),
  };
}
