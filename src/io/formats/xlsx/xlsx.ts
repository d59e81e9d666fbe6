/** Excel's .xlsx. A sheet is read whole, and its titles, units, notes and totals are found as in CSV. */

import { damaged, InputError, type Warning, warning } from '../../../errors.js';
import { type Phrase, phrase, theOption } from '../../../phrase.js';
import { count, list, show } from '../../../text.js';
import { cellText } from '../../cell.js';
import { MAX_SHEET_CELLS, MAX_WORKBOOK_BYTES, overLimit } from '../../limits.js';
import type { FileOptions } from '../../options.js';
import { type Batch, heading, type Table } from '../../table.js';
import { findSheet } from '../common/sheet.js';
import type { ArchiveEntry } from '../compression/zip.js';
import { JUDGED_LINES } from '../csv/dialect.js';
import { FOOTER_LINES, footerStart, noteLayout, withoutTotals } from '../csv/footer.js';
import { findHeader } from '../csv/header.js';
import { readRows, type SheetRow } from './sheet-rows.js';
import { Workbook } from './workbook.js';

const BATCH_CELLS = 2 ** 17;

/** Drops the rows that a table declares as its totals, and the last ones if they only add up those above them. */
function withoutDeclaredTotals(rows: SheetRow[], declared: readonly number[], warnings: Warning[]): SheetRow[] {
  const onlySums = ({ sumsUp, cells, formulas }: SheetRow): boolean =>
    sumsUp && cells.every((cell, col) => typeof cell !== 'number' || formulas.includes(col));
  const end = rows.findLastIndex((row) => !onlySums(row) && row.cells.some((cell) => typeof cell === 'number'));
  return rows.filter((row, at) => {
    const isTotals = declared.includes(row.line) || (at > end && onlySums(row));
    if (isTotals) noteLayout(warnings, `Line ${row.line} holds totals, and is skipped.`);
    return !isTotals;
  });
}

/** Empties the formulas that were never calculated. Their writers save no value for them, or 0 for all. */
function emptyUncalculated(name: string, rows: readonly SheetRow[], { awaitsCalculation }: Workbook): Warning[] {
  const areZeros = awaitsCalculation && rows.every(({ cells, formulas }) => formulas.every((col) => !cells[col]));
  const areAbsent = rows.every(({ cells, formulas }) => formulas.every((col) => cells[col] === undefined));
  const own = areZeros || areAbsent ? rows.filter(({ formulas }) => formulas.length > 0) : [];
  if (own.length === 0) return [];
  for (const { cells, formulas } of own) for (const col of formulas) delete cells[col];
  const message = `The formulas in ${count(own.length, 'row')} of ${name} were never calculated, and count as empty. Open the workbook in a spreadsheet program, and save it.`;
  return [warning('layout', message)];
}

function tableOf(name: string, all: readonly SheetRow[], options: FileOptions, warnings: Warning[]): Table {
  const filled = new Set<number>();
  for (const { cells } of all) for (const col in cells) filled.add(Number(col));
  const places = [...filled].sort((a, b) => a - b);
  const width = places.length;
  if (all.length * width > MAX_SHEET_CELLS)
    throw overLimit(
      name,
      `has a sheet of ${all.length} × ${width} cells, past the limit of ${MAX_SHEET_CELLS}`,
      'Save it as CSV',
    );
  const { decimal = '.' } = options;
  const numberFormat = { decimal, certain: true };
  // `decimal` is the mark of the numbers that were typed as text. The true numbers get it too.
  const textOf = (cell: unknown): string =>
    typeof cell === 'number'
      ? String(cell).replace('.', decimal)
      : cellText(cell)
          .replace(/\s*[\r\n]\s*/g, ' ')
          .trim();
  const textsOf = ({ cells }: SheetRow): string[] => places.map((col) => textOf(cells[col]));
  const records = all.slice(0, JUDGED_LINES).map((row) => ({ line: row.line, cells: textsOf(row) }));
  const { header, firstLine, declared, notices } = findHeader(
    records,
    { name, width, numberFormat, hasCommas: false },
    options.header,
  );
  warnings.push(...notices.map((notice) => warning('layout', notice)));

  const body = all.filter(({ line }) => line >= firstLine);
  const ending = body
    .slice(-FOOTER_LINES)
    .flatMap((row, at, own) => (row.line > own[at - 1]?.line + 1 ? [[''], textsOf(row)] : [textsOf(row)]));
  const notes = ending.slice(footerStart(ending, width, warnings)).filter((cells) => cells.length === width);
  const rows = body.slice(0, body.length - notes.length);
  async function* batches(): AsyncIterable<Batch> {
    for (let first = 0, step = Math.ceil(BATCH_CELLS / width); first < rows.length; first += step) {
      yield {
        rows: Math.min(step, rows.length - first),
        cell: (row, col) => rows[first + row].cells[places[col]] ?? null,
        place: (row) => `Line ${rows[first + row].line}`,
      };
    }
  }
  return {
    ...heading(name, header ?? width),
    numberFormat,
    declared,
    warnings,
    batches: () => withoutTotals(batches(), warnings),
  };
}

async function readSheet(name: string, entries: readonly ArchiveEntry[], options: FileOptions): Promise<Table> {
  const workbook = await Workbook.open(entries);
  const { sheets } = workbook;
  const names = sheets.map((sheet) => sheet.name);
  const usual = sheets.find(({ cells, isHidden }) => cells && !isHidden) ?? sheets.find(({ cells }) => cells);
  if (!usual?.cells) throw new Error('it has no sheet of cells');
  const { cells, name: title } = options.sheet === undefined ? usual : sheets[findSheet(name, names, options.sheet)];
  if (
    entries.some(({ path, size }) => size > MAX_WORKBOOK_BYTES && (path === cells?.path || /sharedStrings/i.test(path)))
  )
    throw overLimit(name, `unpacks to over ${MAX_WORKBOOK_BYTES / 2 ** 20} MB`, 'Save the sheet as CSV');
  const isOneOfMany = options.sheet === undefined && names.length > 1;
  const which = usual === sheets[0] ? 'the first' : show(title);
  const others: Phrase = isOneOfMany
    ? phrase`${name} has the sheets ${list(names)}, and ${which} is read. To choose another, pass ${theOption('sheet')}.`
    : [];
  const warnings = isOneOfMany ? [warning('layout', others)] : [];
  const read = cells
    ? withoutDeclaredTotals(await readRows(workbook, cells), await workbook.totalLines(cells), warnings)
    : [];
  const uncalculated = emptyUncalculated(name, read, workbook);
  warnings.push(...uncalculated);
  const rows = read.filter(
    (row) => row.line > (options.skipRows ?? 0) && row.cells.some((cell) => cellText(cell).trim()),
  );
  if (rows.length > 0) return tableOf(name, rows, options, warnings);
  throw new InputError(
    'no-rows',
    phrase`The sheet ${show(title)} of ${name} is empty.${isOneOfMany ? ' ' : ''}${others}`,
  );
}

export function openXlsx(name: string, entries: readonly ArchiveEntry[], options: FileOptions): Promise<Table> {
  return readSheet(name, entries, options).catch((error) => Promise.reject(damaged(name, '.xlsx', error)));
}
