/** Excel's .xlsx. A sheet is read whole and laid out as text, so titles, units and totals are found as in CSV. */

import { readSheet } from 'read-excel-file/universal';
import { damaged, InputError, type Warning, warning } from '../../../errors.js';
import { phrase, theOption } from '../../../phrase.js';
import { list, show } from '../../../text.js';
import { type ByteSource, slice } from '../../bytes.js';
import { cellText } from '../../cell.js';
import { MAX_SHEET_CELLS, MAX_WORKBOOK_BYTES, overLimit } from '../../limits.js';
import { memoryText } from '../../memory-text.js';
import type { FileOptions } from '../../options.js';
import type { Table } from '../../table.js';
import { findSheet } from '../common/sheet.js';
import type { ArchiveEntry } from '../compression/zip.js';
import { openCsv } from '../csv/csv.js';

/** The place of a cell or a row, as a sheet's XML gives it. */
const ADDRESS = /\sr=["']([A-Z]*)(\d+)["']/g;

/** Refuses a sheet whose cells lie so far apart that the table between them would fill the memory. */
async function checkExtent(name: string, sheet: ArchiveEntry): Promise<void> {
  const decoder = new TextDecoder();
  let rows = 0;
  let cols = 1;
  let tail = '';
  await sheet.unpack((piece) => {
    const text = tail + decoder.decode(piece, { stream: true });
    for (const [, letters, row] of text.matchAll(ADDRESS)) {
      let col = 0;
      for (let at = 0; at < letters.length; at++) col = 26 * col + letters.charCodeAt(at) - 64;
      rows = Math.max(rows, Number(row));
      cols = Math.max(cols, col);
    }
    tail = text.slice(-64);
    if (rows * cols > MAX_SHEET_CELLS)
      throw overLimit(
        name,
        `has a sheet of ${rows} × ${cols} cells, past the limit of ${MAX_SHEET_CELLS}`,
        'Delete its empty rows and columns, or save it as CSV',
      );
  });
}

/** Checks the sizes and checksums of all that the library will unpack. */
async function checkWorkbook({ name, size }: ByteSource, entries: readonly ArchiveEntry[]): Promise<void> {
  const parts = entries.filter(({ path }) => /\.(xml|rels)$/i.test(path));
  if (
    Math.max(
      size,
      parts.reduce((total, part) => total + part.size, 0),
    ) > MAX_WORKBOOK_BYTES
  )
    throw overLimit(name, `unpacks to over ${MAX_WORKBOOK_BYTES / 2 ** 20} MB`, 'Save the sheet as CSV');
  for (const part of parts) await (/worksheets\//.test(part.path) ? checkExtent(name, part) : part.unpack(() => {}));
}

/** The names of a workbook's sheets. The library tells them only when it is asked for one that is not there. */
function sheetNames(workbook: ArrayBuffer): Promise<string[]> {
  return readSheet(workbook, '/').then(
    () => [],
    (error) => error.sheets ?? Promise.reject(error),
  );
}

/** `decimal` is the mark of the numbers that were typed as text. The true numbers get it too. */
function toLines(rows: readonly (readonly unknown[])[], decimal: string): string {
  const filled = (rows[0] ?? []).map((_, col) => col).filter((col) => rows.some((row) => row[col] !== null));
  const quote = (cell: unknown): string => {
    if (typeof cell === 'number') return String(cell).replace('.', decimal);
    const text = cellText(cell).replace(/\s*[\r\n]\s*/g, ' ');
    return /["\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${filled.map((col) => quote(row[col])).join('\t')}\n`).join('');
}

export async function openXlsx(
  bytes: ByteSource,
  entries: readonly ArchiveEntry[],
  options: FileOptions,
): Promise<Table> {
  const { name } = bytes;
  await checkWorkbook(bytes, entries);
  const { buffer } = await slice(bytes, 0, bytes.size);
  const refuse = (error: unknown): Promise<never> => Promise.reject(damaged(name, '.xlsx', error));
  const names = await sheetNames(buffer).catch(refuse);
  const chosen = options.sheet === undefined ? 0 : findSheet(name, names, options.sheet);
  const { decimal = '.' } = options;
  const lines = toLines(await readSheet(buffer, chosen + 1).catch(refuse), decimal);
  const others = phrase`${name} has the sheets ${list(names)}, and the first is read. To choose another, pass ${theOption('sheet')}.`;
  const isOneOfMany = options.sheet === undefined && names.length > 1;
  if (lines.trim() === '')
    throw new InputError(
      'no-rows',
      phrase`The sheet ${show(names[chosen])} of ${name} is empty.${isOneOfMany ? phrase` ${others}` : ''}`,
    );
  const warnings: Warning[] = isOneOfMany ? [warning('layout', others)] : [];
  return openCsv(memoryText(name, lines), { ...options, delimiter: '\t', decimal }, warnings);
}
