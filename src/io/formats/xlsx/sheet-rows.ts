/** The cells of a sheet. Only the rows that have any take memory. */

import type { ArchiveEntry } from '../compression/zip.js';
import { clockCell, SheetDate } from './dates.js';
import type { Workbook } from './workbook.js';
import { type Attributes, RichText, walkXml } from './xml.js';

export interface SheetRow {
  line: number;
  /** The cells by their columns, with holes for the empty ones. */
  cells: unknown[];
  /** The columns whose cells are formulas. */
  formulas: number[];
  /** Whether a formula adds up the cells above itself. */
  sumsUp: boolean;
}

const COLUMN_TOTAL = /^(?:SUM|SUBTOTAL|AVERAGE|MEDIAN)\((?:\d+,)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)$/i;

/** The position of the column in an address such as `AB12`. */
function columnOf(address: string): number {
  let col = 0;
  for (let at = 0; address[at] >= 'A'; at++) col = 26 * col + (address.charCodeAt(at) & 31);
  return col - 1;
}

export async function readRows(workbook: Workbook, part: ArchiveEntry): Promise<SheetRow[]> {
  const strings = await workbook.strings();
  const clocks = await workbook.clocks();
  function cellOf({ t: type, s: style }: Attributes, text: string): unknown {
    if (type === 's') return strings[Number(text)];
    if (type === 'b') return text === '1' || text === 'true';
    if (type === 'd' && /^\d{4}-/.test(text)) return new SheetDate(/T[^Z]*$/.test(text) ? `${text}Z` : text);
    if ((type !== undefined && type !== 'n') || Number.isNaN(Number(text))) return text;
    const clock = clocks[Number(style ?? 0)];
    if (clock) return clockCell(Number(text), clock, workbook.from1904);
    return /^-?\d{16,}$/.test(text) ? BigInt(text) : Number(text);
  }

  const rows: SheetRow[] = [];
  const rich = new RichText();
  let row: SheetRow = { line: 0, cells: [], formulas: [], sumsUp: false };
  let col = -1;
  let cell: Attributes = {};
  await walkXml(part, {
    open(name, attributes) {
      if (name === 'c') {
        cell = attributes();
        col = cell.r ? columnOf(cell.r) : col + 1;
      } else if (name === 'row') {
        row = { line: Number(attributes().r ?? row.line + 1), cells: [], formulas: [], sumsUp: false };
        col = -1;
      } else rich.open(name);
    },
    close(name, text) {
      if (name === 'v' || name === 'is') {
        const value = name === 'is' ? rich.take() : text && cellOf(cell, text);
        if (value !== undefined && value !== '') row.cells[col] = value;
      } else if (name === 'f' && col >= 0) {
        row.formulas.push(col);
        row.sumsUp ||= columnOf(COLUMN_TOTAL.exec(text)?.[1] ?? '') === col;
      } else if (name === 'row') {
        if (row.cells.length > 0 || row.formulas.length > 0) rows.push(row);
        col = -1;
      } else rich.close(name, text);
    },
  });
  return rows;
}
