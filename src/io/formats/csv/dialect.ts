/** Works out from a sample how a delimited file is laid out. */

import { InputError, type Warning, warning } from '../../../errors.js';
import { phrase, setting } from '../../../phrase.js';
import { show } from '../../../text.js';
import { decimalMarks, type NumberFormat } from '../../cell.js';
import type { OpenOptions } from '../../options.js';
import type { TextSource } from '../../text.js';
import { findHeader, type Layout } from './header.js';
import { parseRecords, SPACES, separation, TABS, type TextRecord } from './records.js';

export interface Dialect extends Omit<Layout, 'notices'> {
  delimiter: string;
  numberFormat: NumberFormat;
  width: number;
}

/** The delimiters that are tried, in order of preference, where two fit equally. */
const DELIMITERS: readonly string[] = ['\t', ';', ',', '|'];
/** The delimiter of a file of one column: a control character that no text holds. */
const NO_DELIMITER = '\x1f';
/** The rows that the layout is judged by. */
export const JUDGED_LINES = 200;
/** The rows among which one that names the column of documents is the header. */
const TITLE_LINES = 10;

/** How many lines to skip of a block of comments at the top. Its last line stays, since it may be the header. */
function commentLines(sample: string): number {
  const mark = /^\s*([!#%]|\/\/)/.exec(sample)?.[1];
  const lines = mark ? sample.split('\n') : [];
  const isComment = (line: string): boolean => line.startsWith(mark ?? '');
  const end = lines.findIndex((line) => line.trim() !== '' && !isComment(line));
  // Rows that begin with the same mark further down are data, and then so may these be.
  const isBlock = end > 0 && !lines.slice(end, -3).some(isComment);
  return isBlock ? lines.slice(0, end).findLastIndex(isComment) : 0;
}

/** How many rows are shorter than most, or have more cells. */
function raggedRows(records: readonly TextRecord[]): number {
  const [width] = commonWidth(records);
  return records.filter(({ cells }) => cells.length < width || cells.slice(width).some(Boolean)).length;
}

export function findDialect(text: Omit<TextSource, 'pieces'>, options: OpenOptions, warnings: Warning[]): Dialect {
  const { name, sample, whole } = text;
  const declared = /^"?sep=(.)"?\n/i.exec(sample)?.[1];
  const skipped = options.skipRows ?? (declared ? 1 : options.header === undefined ? commentLines(sample) : 0);
  const lines = sample.split('\n').slice(skipped, whole ? undefined : -1);
  const split = (delimiter: string, most: number): TextRecord[] => {
    const body = `${lines.slice(0, most).join('\n')}\n`;
    const last = whole && most >= lines.length;
    const { separator, plain } = separation(delimiter);
    return parseRecords(plain(body), separator, skipped + 1, last, null).rows;
  };
  const given = { tab: '\t', space: SPACES, '\\t': '\t' }[options.delimiter ?? ''] ?? options.delimiter ?? declared;
  const top = (candidate: string): TextRecord[] => split(candidate, JUDGED_LINES);
  let delimiter = given ?? (options.text === undefined ? findDelimiter(top) : delimiterOfDocuments(top, options.text));
  let records = split(delimiter, lines.length);
  // Tabs may line the columns up, and then a run of them is one.
  const lined =
    !given && delimiter === '\t' && sample.includes('\t\t') && raggedRows(records) > 0 && split(TABS, lines.length);
  if (lined && raggedRows(lined.slice(1)) === 0 && lined[0].cells.length <= lined[lined.length - 1].cells.length) {
    delimiter = TABS;
    records = lined;
    warnings.push(
      warning(
        'layout',
        phrase`A run of tabs is read as one, since the rows then have the same width. If they enclose empty cells, pass ${setting('delimiter', 'tab')}.`,
      ),
    );
  }
  if (records.length === 0) {
    if (whole) throw new InputError('no-rows', `${name} is empty${skipped > 0 ? ' after the skipped lines' : ''}.`);
    // No row ends within the sample. The reader will say why.
    return {
      delimiter,
      numberFormat: { decimal: '.', certain: false },
      width: 1,
      header: null,
      firstLine: skipped + 1,
      declared: new Map(),
    };
  }
  const [width] = commonWidth(records.slice(0, JUDGED_LINES));
  const numberFormat = options.decimal
    ? { decimal: options.decimal, certain: true }
    : findNumberFormat(records, delimiter, name);
  const source = { name, width, numberFormat, hasCommas: delimiter === ',' };
  const judged = records.slice(0, JUDGED_LINES);
  const named =
    options.header === undefined
      ? judged.slice(0, TITLE_LINES).findIndex((record) => hasCell(record, options.text))
      : -1;
  const { notices, ...layout } = findHeader(judged, source, named >= 0 ? named : options.header);
  warnings.push(...notices.map((message) => warning('layout', message)));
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

function hasCell({ cells }: TextRecord, name: string | undefined): boolean {
  return name !== undefined && cells.some((cell) => cell.trim().toLowerCase() === name.toLowerCase());
}

/** Documents hold spaces and commas, which part nothing if the file has no other column. */
function delimiterOfDocuments(split: (delimiter: string) => TextRecord[], column: string): string {
  const isNamedBy = (delimiter: string): boolean =>
    split(delimiter)
      .slice(0, 1)
      .some((record) => hasCell(record, column));
  if (isNamedBy(NO_DELIMITER)) return NO_DELIMITER;
  const found = findDelimiter(split);
  const hasColumns = found === SPACES ? isNamedBy(SPACES) : commonWidth(split(found))[0] > 1;
  return hasColumns ? found : NO_DELIMITER;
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
