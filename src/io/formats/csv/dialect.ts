/** Works out from a sample how a delimited file is laid out. */

import { InputError, type Warning, warning } from '../../../errors.js';
import { optionName, type Phrase, phrase, setting } from '../../../phrase.js';
import { count, show } from '../../../text.js';
import { decimalMarks, type NumberFormat, parseQuantity } from '../../cell.js';
import type { FileOptions } from '../../options.js';
import type { TextSource } from '../../text.js';
import { isNumberHeader } from './number-header.js';
import { parseRecords, SPACES, separation, type TextRecord } from './records.js';

export interface Dialect {
  delimiter: string;
  numberFormat: NumberFormat;
  width: number;
  header: string[] | null;
  /** The line on which the rows of data begin. */
  firstLine: number;
}

/** The delimiters that are tried, in order of preference, where two fit equally. */
const DELIMITERS: readonly string[] = ['\t', ';', ',', '|'];
/** The rows that the layout is judged by. */
const JUDGED_LINES = 200;

export function findDialect(text: Omit<TextSource, 'pieces'>, options: FileOptions, warnings: Warning[]): Dialect {
  const { name, sample, whole } = text;
  const declared = /^"?sep=(.)"?\n/i.exec(sample)?.[1];
  const skipped = options.skipRows ?? (declared ? 1 : 0);
  const lines = sample.split('\n').slice(skipped, whole ? undefined : -1);
  const split = (delimiter: string, most: number): TextRecord[] => {
    const body = `${lines.slice(0, most).join('\n')}\n`;
    const last = whole && most >= lines.length;
    const { separator, plain } = separation(delimiter);
    return parseRecords(plain(body), separator, skipped + 1, last, null).rows;
  };
  const given = { tab: '\t', space: SPACES, '\\t': '\t' }[options.delimiter ?? ''] ?? options.delimiter ?? declared;
  const delimiter = given ?? findDelimiter((candidate) => split(candidate, JUDGED_LINES));
  const records = split(delimiter, lines.length);
  if (records.length === 0) {
    if (whole) throw new InputError('no-rows', `${name} is empty${skipped > 0 ? ' after the skipped lines' : ''}.`);
    // No row ends within the sample. The reader will say why.
    return {
      delimiter,
      numberFormat: { decimal: '.', certain: false },
      width: 1,
      header: null,
      firstLine: skipped + 1,
    };
  }
  const [width] = commonWidth(records.slice(0, JUDGED_LINES));
  const numberFormat = options.decimal
    ? { decimal: options.decimal, certain: true }
    : findNumberFormat(records, delimiter, name);
  const layout = findHeader(records.slice(0, JUDGED_LINES), width, numberFormat, options.header, delimiter, name);
  warnings.push(...layout.notices.map((message) => warning('layout', message)));
  return { delimiter, numberFormat, width, ...layout };
}

/** The width that most rows have, the wider in a tie, and how many have it. */
function commonWidth(records: readonly TextRecord[]): [number, number] {
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
}

function findDelimiter(split: (delimiter: string) => TextRecord[]): string {
  const agreeing = (delimiter: string): number => {
    const records = split(delimiter);
    const [width, rows] = commonWidth(records);
    return width > 1 ? rows / records.length : 0;
  };
  const scores = DELIMITERS.map(agreeing);
  const best = Math.max(...scores);
  if (agreeing(SPACES) > 2 * best) return SPACES;
  return best > 0 ? DELIMITERS[scores.indexOf(best)] : ',';
}

function findNumberFormat(records: readonly TextRecord[], delimiter: string, name: string): NumberFormat {
  const votes = { '.': 0, ',': 0 };
  let doubtful: { line: number; cell: string } | undefined;
  for (const { line, cells } of records) {
    for (const cell of cells) {
      const marks = cell.length < 40 ? decimalMarks(cell) : [];
      if (marks.length === 1) votes[marks[0]]++;
      // Points are decimal points, unless semicolons hint at a locale where they are not.
      if (marks.length === 2 && (cell.includes(',') ? delimiter !== ',' : delimiter === ';'))
        doubtful ??= { line, cell };
    }
    if (Math.abs(votes['.'] - votes[',']) > 200) break;
  }
  if (votes['.'] + votes[','] > 0) return { decimal: votes[','] > votes['.'] ? ',' : '.', certain: true };
  if (!doubtful) return { decimal: '.', certain: delimiter === ',' };
  const fault = `Line ${doubtful.line} of ${name} holds ${show(doubtful.cell)}, whose mark may part decimals or thousands`;
  throw new InputError(
    'ambiguous-numbers',
    phrase`${fault}, and no other cell settles it. Pass ${setting('decimal', '.')} or ${setting('decimal', ',')} to name the decimal mark.`,
    { value: doubtful.cell },
  );
}

type Layout = Pick<Dialect, 'header' | 'firstLine'> & { notices: (string | Phrase)[] };

/** Finds the header: the richest row of text above the first row of numbers. Others there are titles, or units. */
function findHeader(
  records: readonly TextRecord[],
  width: number,
  numberFormat: NumberFormat,
  given: boolean | undefined,
  delimiter: string,
  name: string,
): Layout {
  const values = records.map(({ cells }) => cells.map((cell) => parseQuantity(cell, numberFormat)?.value ?? null));
  const later = values
    .filter((row) => row.length === width)
    .slice(records.length > 1 ? -Math.ceil(records.length / 2) : 0);
  const numeric = [...new Array(width).keys()].filter((col) => {
    const cells = later.map((row) => row[col]).filter((value) => !Number.isNaN(value));
    return 2 * cells.filter((value) => value !== null).length > cells.length;
  });
  const numbersIn = (row: number): number[] =>
    numeric
      .map((col) => values[row][col])
      .filter((value): value is number => typeof value === 'number' && !Number.isNaN(value));
  const textsIn = (row: number): number => numeric.filter((col) => values[row][col] === null).length;
  const isData = (row: number): boolean =>
    values[row].length === width && numbersIn(row).length > textsIn(row) && 2 * numbersIn(row).length >= numeric.length;
  const start = given === true ? 1 : Math.max(0, [...records.keys()].findIndex(isData));
  if (given === false) return { header: null, firstLine: records[0].line, notices: [] };
  const asHeader = (row: number, after: number, notices: (string | Phrase)[]): Layout => ({
    header: padHeader(records[row].cells, width, later),
    firstLine: records[after].line + records[after].cells.join('').split('\n').length,
    notices,
  });
  const belowTitles = (row: number): Phrase =>
    phrase`The header is on line ${records[row].line}, and the text above it is skipped. If that is wrong, pass ${optionName('skipRows')} and ${setting('header', true)}.`;
  const fits = (row: number): boolean =>
    values[row].length === width ||
    (values[row].length === width - 1 && width > 2) ||
    (values[row].length === width + 1 && records[row].cells[width].trim() === '');
  if (given === true) return asHeader(0, 0, []);
  // Among text alone, the header is the first row that is mostly filled. Those above it are titles.
  const filled = [...records.keys()].find(
    (row) => fits(row) && 2 * records[row].cells.filter((cell) => cell.trim()).length > width,
  );
  if (numeric.length === 0 && filled !== undefined)
    return asHeader(filled, filled, filled > 0 ? [belowTitles(filled)] : []);
  // Titles, and the names of groups of columns, may stand above a header of numbers too. A full row of names may not.
  const hasNamesAbove = records
    .slice(0, start)
    .some(({ cells }) => cells.filter((cell) => cell.trim()).length > Math.max(1, width / 2));
  const rest = values.slice(start).filter(({ length }) => length === width);
  if (!hasNamesAbove && isData(start) && isNumberHeader(records[start].cells, rest, numeric)) {
    const notice = phrase`Line ${records[start].line} is read as the header, though it holds numbers. If it is data, pass ${setting('header', false)}.`;
    if (start === 0 || width > 2) return asHeader(start, start, [notice, ...(start > 0 ? [belowTitles(start)] : [])]);
  }

  const richness = (row: number): number =>
    new Set(records[row].cells.filter((cell, col) => values[row][col] === null && cell.trim())).size;
  const above = [...new Array(start).keys()];
  const row = above
    .filter((at) => fits(at) && 2 * richness(at) >= numeric.length && (textsIn(at) > 0 || values[at].length !== width))
    .sort((a, b) => richness(b) - richness(a))[0];
  if (row === undefined) {
    const stray = above.map((at) => records[at]).at(-1);
    if (stray && stray.cells.length !== width && (stray.cells.length > 1 || (width === 2 && delimiter === ','))) {
      const fault = `Line ${stray.line} of ${name} has ${count(stray.cells.length, 'cell')}, but the rows below have ${width}`;
      throw new InputError(
        'ragged-rows',
        phrase`${fault}. If it is a title, pass ${setting('skipRows', stray.line)}; if their commas are decimal marks, pass ${setting('delimiter', ';')}.`,
      );
    }
    const first = above.find((at) => values[at].length === width && richness(at) === 0) ?? start;
    const titles = first > 0 ? ', those above it are skipped,' : ',';
    const notice = phrase`Line ${records[first].line} holds numbers, so it is read as data${titles} and the columns are called column_1 and so on. If it is the header, pass ${setting('header', true)}.`;
    return { header: null, firstLine: records[first].line, notices: [notice] };
  }
  const units = row + 1 < start && textsIn(row + 1) >= 2 && numbersIn(row + 1).length === 0;
  const notices = [
    ...(numbersIn(row).length > 0
      ? [
          phrase`Line ${records[row].line} is read as the header, though it holds numbers. If it is data, pass ${setting('header', false)}.`,
        ]
      : []),
    ...(row > 0 ? [belowTitles(row)] : []),
    ...(units ? [`Line ${records[row + 1].line} looks like units or a second header, and is skipped.`] : []),
  ];
  return asHeader(row, units ? row + 1 : row, notices);
}

/**
 * Makes a header as wide as the rows. It may lack the name of the row names, as R writes it, or differ from the rows
 * by a closing delimiter.
 */
function padHeader(cells: string[], width: number, rows: readonly (number | null)[][]): string[] {
  if (cells.length === width + 1 && cells[width].trim() === '') return cells.slice(0, width);
  if (cells.length !== width - 1) return cells;
  return rows.every((row) => Number.isNaN(row[width - 1])) ? [...cells, ''] : ['', ...cells];
}
