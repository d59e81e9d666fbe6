/** Headers of several rows: the levels of pandas, the questions of Qualtrics, the types of Orange, and units. */

import type { Exclusion } from '../../../data/columns/rules.js';
import type { TopRows } from './top-rows.js';

interface HeaderBlock {
  header: string[];
  /** The first row that gives names, and the last row that is no data. */
  first: number;
  last: number;
  declared: Map<number, Exclusion>;
  notices: string[];
}

/** The words by which Orange says that a column holds no measurements, in the two rows below the names. */
const ORANGE = {
  type: /^(c|continuous|d|discrete|s|string|t|time)$/,
  other: /^(d|discrete|s|string|class|meta|m|ignore|i|weight|w)$/,
};

/** Whether a row holds only a few words, such as the name of pandas' index or the roles of Orange's columns. */
function holdsOnlyLabels(top: TopRows, row: number): boolean {
  const cells = top.records[row]?.cells ?? [];
  const isLabel = (cell: string): boolean =>
    /^(\p{L}[\p{L} _.-]*)?$/u.test(cell.trim()) && !/^(na|nan|null)$/i.test(cell);
  return cells.length > 0 && top.filled(row) < top.width && cells.every(isLabel);
}

/** The names that two levels give together. A gap in the upper level continues the name to its left. */
function joinLevels(upper: readonly string[], lower: readonly string[]): string[] {
  let group = '';
  return lower.map((cell, col) => {
    const [above, below] = [upper[col], cell].map((own) => own.trim().replace(/^Unnamed: \d+_level_\d+$/, ''));
    group = above || (below && group);
    return [group, below].filter(Boolean).join('_');
  });
}

/**
 * The whole header around the row `names`, whose cells are `header`. `start` is the first row that looks like data, and
 * `mayBeNames` says whether it looks like a header of numbers too.
 */
export function headerBlock(
  top: TopRows,
  names: number,
  header: string[],
  start: number,
  mayBeNames: boolean,
): HeaderBlock {
  const { records, width, numeric } = top;
  const isWords = (row: number): boolean =>
    top.textsIn(row) >= Math.min(2, numeric.length + 1) && top.numbersIn(row) === 0;
  let last = names;
  while (last + 1 < start && isWords(last + 1)) last++;
  const isLevelOfNumbers =
    last + 1 === start && top.repeatsNames(last) && (mayBeNames || holdsOnlyLabels(top, start + 1));
  if (isLevelOfNumbers) last++;

  const isWhole = (row: number): boolean => records[row]?.cells.length === width;
  const upper = last > names ? names : names - 1;
  const hasLevels = isWhole(upper) && isWhole(upper + 1) && top.textsIn(upper) > 0;
  const joined = hasLevels ? joinLevels(records[upper].cells, records[upper + 1].cells) : header;
  const different = (cells: readonly string[]): number => new Set(numeric.map((col) => cells[col]?.trim())).size;
  const isJoined =
    different(joined) > different(header) && (top.repeatsNames(names) || top.filled(upper + 1) > top.filled(names));
  const own = [...(isJoined ? joined : header)];

  const declared = new Map<number, Exclusion>();
  const isOrange = last > names && records[names + 1].cells.every((cell) => ORANGE.type.test(cell));
  if (hasLevels && holdsOnlyLabels(top, last + 1)) {
    const { cells } = records[++last];
    for (let col = 0; !isOrange && cells[col]?.trim(); col++) {
      own[col] = cells[col];
      declared.set(col, 'index');
    }
  }
  for (const { cells } of isOrange ? records.slice(names + 1, last + 1) : [])
    for (const [col, cell] of cells.entries()) if (ORANGE.other.test(cell)) declared.set(col, 'text');

  const first = isJoined ? upper : names;
  const lines = (from: number, to: number): string =>
    `Lines ${records[from].line} ${to > from + 1 ? 'to' : 'and'} ${records[to].line}`;
  const skipped =
    last > names + 1
      ? `${lines(names + 1, last)} look like more headers, and are skipped.`
      : `Line ${records[last].line} looks like units or a second header, and is skipped.`;
  const notices = isJoined
    ? [`${lines(first, last)} are read as one header, with names such as ${own[numeric.at(-1) ?? 0]}.`]
    : last > names
      ? [skipped]
      : [];
  return { header: own, first, last, declared, notices };
}
