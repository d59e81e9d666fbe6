/** Finds the header among the first rows of delimited text or of a sheet. */

import type { Exclusion } from '../../../data/columns/rules.js';
import { InputError } from '../../../errors.js';
import { optionName, type Phrase, phrase, setting } from '../../../phrase.js';
import { count } from '../../../text.js';
import type { NumberFormat } from '../../cell.js';
import { headerBlock } from './header-block.js';
import { isNumberHeader } from './number-header.js';
import type { TextRecord } from './records.js';
import { TopRows } from './top-rows.js';

export interface Layout {
  header: string[] | null;
  /** The line on which the rows of data begin. */
  firstLine: number;
  declared: Map<number, Exclusion>;
  notices: (string | Phrase)[];
}

interface Source {
  name: string;
  width: number;
  numberFormat: NumberFormat;
  /** Whether commas part the cells. They may then be decimal marks instead. */
  hasCommas: boolean;
}

const holdsNumbers = ({ line }: TextRecord): Phrase =>
  phrase`Line ${line} is read as the header, though it holds numbers. If it is data, pass ${setting('header', false)}.`;

const belowTitles = ({ line }: TextRecord): Phrase =>
  phrase`The header is on line ${line}, and the text above it is skipped. If that is wrong, pass ${optionName('skipRows')} and ${setting('header', true)}.`;

const lineAfter = ({ line, cells }: TextRecord): number => line + cells.join('').split('\n').length;

/**
 * Makes a header as wide as the rows. It may lack the name of the row names, as R writes it, or differ from the rows
 * by a closing delimiter.
 */
function padHeader(cells: string[], { width, later }: TopRows): string[] {
  if (cells.length === width + 1 && cells[width].trim() === '') return cells.slice(0, width);
  if (cells.length !== width - 1) return cells;
  return later.every((row) => Number.isNaN(row[width - 1])) ? [...cells, ''] : ['', ...cells];
}

/** The layout of a table without a header. Refuses a row of another width above it, which may be a broken header. */
function withoutHeader(top: TopRows, start: number, { name, width, hasCommas }: Source): Layout {
  const { records, values } = top;
  const stray = records[start - 1];
  if (stray && stray.cells.length !== width && (stray.cells.length > 1 || (width === 2 && hasCommas))) {
    const fault = `Line ${stray.line} of ${name} has ${count(stray.cells.length, 'cell')}, but the rows below have ${width}`;
    throw new InputError(
      'ragged-rows',
      phrase`${fault}. If it is a title, pass ${setting('skipRows', stray.line)}; if their commas are decimal marks, pass ${setting('delimiter', ';')}.`,
    );
  }
  const first =
    [...new Array(start).keys()].find((at) => values[at].length === width && top.richness(at) === 0) ?? start;
  const titles = first > 0 ? ', those above it are skipped,' : ',';
  const notice = phrase`Line ${records[first].line} holds numbers, so it is read as data${titles} and the columns are called column_1 and so on. If it is the header, pass ${setting('header', true)}.`;
  return { header: null, firstLine: records[first].line, declared: new Map(), notices: [notice] };
}

/**
 * Finds the header: the richest row of text above the first row of numbers. Others there are titles, or units.
 * `given` says whether the first row is it, or which row is.
 */
export function findHeader(
  records: readonly TextRecord[],
  source: Source,
  given: boolean | number | undefined,
): Layout {
  if (given === false) return { header: null, firstLine: records[0].line, declared: new Map(), notices: [] };
  const { width } = source;
  const top = new TopRows(records, width, source.numberFormat);
  const { values, numeric } = top;
  const asHeader = (row: number, notices: Phrase[] = []): Layout => ({
    header: padHeader(records[row].cells, top),
    firstLine: lineAfter(records[row]),
    declared: new Map(),
    notices: row > 0 ? [...notices, belowTitles(records[row])] : notices,
  });
  if (given !== undefined) return asHeader(given === true ? 0 : given);
  // Among text alone, the header is the first row that is mostly filled. Those above it are titles.
  const filled = [...records.keys()].find((row) => top.fits(row) && 2 * top.filled(row) > width);
  if (numeric.length === 0 && filled !== undefined) return asHeader(filled);

  const start = Math.max(
    0,
    [...records.keys()].findIndex((row) => top.isData(row)),
  );
  const above = [...new Array(start).keys()];
  // Titles, and the names of groups of columns, may stand above a header of numbers too. A full row of names may not.
  const hasNamesAbove = above.some((row) => top.filled(row) > Math.max(1, width / 2));
  const rest = values.slice(start).filter(({ length }) => length === width);
  const hasNumbers = top.isData(start) && isNumberHeader(records[start].cells, rest, numeric);
  if (hasNumbers && !hasNamesAbove && (start === 0 || width > 2))
    return asHeader(start, [holdsNumbers(records[start])]);

  const [row] = above
    .filter(
      (at) =>
        top.fits(at) && 2 * top.richness(at) >= numeric.length && (top.textsIn(at) > 0 || values[at].length !== width),
    )
    .sort((a, b) => top.richness(b) - top.richness(a));
  const names = row ?? above.find((at) => top.repeatsNames(at) && top.textsIn(at) > 0 && at === start - 1);
  if (names === undefined) {
    const isNames = start > 0 && (top.lacksRowNames(start - 1) || top.namesText(start - 1));
    return isNames ? asHeader(start - 1) : withoutHeader(top, start, source);
  }
  const own = asHeader(names, top.numbersIn(names) > 0 ? [holdsNumbers(records[names])] : []);
  const block = headerBlock(top, names, own.header as string[], start, hasNumbers);
  const notices = block.first < names ? (block.first > 0 ? [belowTitles(records[block.first])] : []) : own.notices;
  return { ...block, firstLine: lineAfter(records[block.last]), notices: [...notices, ...block.notices] };
}
