/** What stands below the rows of a table: notes, and a row of totals. */

import type { Warning } from '../../../errors.js';
import { show } from '../../../text.js';
import { isPlainNumber } from '../../cell.js';
import type { Batch } from '../../table.js';

const TOTALS = /^\s*(grand )?(totals?|sum|summe|gesamt|average|mean)\s*:?\s*$/i;
const NOTE =
  /^([!#*©†%(]|\/\/|(sources?|notes?|quelle|data from|last updated|copyright|generated|exported|downloaded)\b)/i;

/** The most lines at the end of a table that are looked at for notes. */
export const FOOTER_LINES = 50;

/** Adds a notice of the layout, unless an earlier reading of the rows has. */
export function noteLayout(warnings: Warning[], message: string): void {
  if (!warnings.some((warning) => warning.message === message)) warnings.push({ code: 'layout', message });
}

/**
 * Where the notes begin among the last rows of a table, blank ones too. A note is text in the first cell alone, or in
 * a row of another width. A row that merely lacks its values is told from one by a blank row or by its words.
 */
export function footerStart(rows: readonly (readonly string[])[], width: number, warnings: Warning[]): number {
  const isBlank = (cells: readonly string[]): boolean => cells.every((cell) => cell.trim() === '');
  const mayBeNote = (cells: readonly string[]): boolean =>
    !isPlainNumber(cells[0]) &&
    (isBlank(cells.slice(1)) ||
      (cells.length !== width && 2 * cells.filter(isPlainNumber).length < cells.length && NOTE.test(cells[0])));
  const isNote = (cells: readonly string[]): boolean =>
    isBlank(cells) || NOTE.test(cells[0].trim()) || (cells.length === 1 && /\S+ \S+ \S/.test(cells[0]));
  const end = 1 + rows.findLastIndex((cells) => !isBlank(cells) && !mayBeNote(cells));
  const start = rows.findIndex((cells, at) => at >= end && isNote(cells));
  const first = start < 0 || width < 2 ? undefined : rows.slice(start).find((cells) => !isBlank(cells));
  if (!first) return rows.length;
  noteLayout(warnings, `The text below the table is skipped, from ${show(first.join(' ').trim())} on.`);
  return start;
}

/** Drops a last row that calls itself the total. */
export async function* withoutTotals(batches: AsyncIterable<Batch>, warnings: Warning[]): AsyncIterable<Batch> {
  let held: Batch | undefined;
  for await (const batch of batches) {
    if (batch.rows === 0) continue;
    if (held) yield held;
    held = batch;
  }
  if (!held) return;
  const last = held.rows - 1;
  const isTotals =
    TOTALS.test(String(held.cell(last, 0))) && !(last > 0 && held.cell(last - 1, 0) === held.cell(last, 0));
  if (isTotals) noteLayout(warnings, `${held.place(last)} holds totals, and is skipped.`);
  yield isTotals ? { ...held, rows: last } : held;
}
