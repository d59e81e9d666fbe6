/** Delimited text into records. */
import Papa from 'papaparse';
import { InputError } from '../../../errors.js';
import { isPlainNumber } from '../../cell.js';
import type { Batch } from '../../table.js';

/** A row of text cells, and the line of the file that it begins on. */
export interface TextRecord {
  line: number;
  cells: string[];
}

export interface Parsed<Rows> {
  rows: Rows;
  /** How many characters, and how many lines, those were. */
  characters: number;
  lines: number;
}

/** The delimiter that stands for runs of spaces and tabs. */
export const SPACES = ' ';

/** The delimiter that stands for runs of tabs. */
export const TABS = '\t+';

/** Rewrites lines that are parted by spaces with one tab between cells, and none around them. */
function tabulate(text: string): string {
  return text.replace(/"[^"\n]*"|[ \t]+/g, (match, at) => {
    if (match[0] === '"') return match;
    return (text[at - 1] ?? '\n') === '\n' || (text[at + match.length] ?? '\n') === '\n' ? '' : '\t';
  });
}

/** The one character between cells, and what makes whole lines have just that. */
export function separation(delimiter: string): { separator: string; plain(lines: string): string } {
  if (delimiter === TABS) return { separator: '\t', plain: (lines) => lines.replace(/^\t+|\t+$|(?<=\t)\t+/gm, '') };
  return delimiter === SPACES
    ? { separator: '\t', plain: tabulate }
    : { separator: delimiter, plain: (lines) => lines };
}

/** A cell without the apostrophe that kept a spreadsheet from running it as a formula. */
function unguard(cell: string): string {
  return cell[0] === "'" && /^'([\t\r]|\s*[=+\-@＝＋－＠])/.test(cell) ? cell.slice(1) : cell;
}

/** The records that are not empty. Unless the text is the `last`, one that it leaves open is not taken. */
export function parseRecords(
  text: string,
  delimiter: string,
  line: number,
  last: boolean,
  name: string | null,
): Parsed<TextRecord[]> {
  const parsed: Papa.ParseResult<string[]> = new Papa.Parser({ delimiter, newline: '\n' }).parse(text, 0, !last);
  const quoted = text.includes('"');
  const guarded = text.includes("'");
  let next = line;
  const records = parsed.data.map((cells): TextRecord => {
    const record = { line: next++, cells: guarded ? cells.map(unguard) : cells };
    if (quoted) for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    return record;
  });
  const broken = parsed.errors.map((error) => records[error.row ?? 0]).find(Boolean);
  if (broken && name !== null) {
    const remedy = 'Close it, and write a quote inside quotes twice';
    throw new InputError('bad-quotes', `Line ${broken.line} of ${name} has an unmatched quote. ${remedy}.`);
  }
  const rows = records.filter(({ cells }) => cells.some((cell) => cell.trim() !== ''));
  return { rows, characters: parsed.meta.cursor, lines: next - line };
}

export function recordBatch(records: readonly TextRecord[], width: number, decimal: string): Batch {
  const numbers = new Float64Array(records.length * width).fill(Number.NaN);
  for (let row = 0; row < records.length && decimal === '.'; row++) {
    const { cells } = records[row];
    for (let col = 0; col < width; col++)
      if (isPlainNumber(cells[col])) numbers[row * width + col] = Number(cells[col]);
  }
  return {
    rows: records.length,
    numbers,
    cell: (row, col) => records[row].cells[col],
    place: (row) => `Line ${records[row].line}`,
  };
}

const LINE_FEED = 10;
const MINUS = 45;
const ZERO = 48;
const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

let scratch: Uint16Array = new Uint16Array(2 ** 16);

/**
 * The character codes of a text. An array is read several times faster than a string that was joined from pieces. The
 * next call overwrites it.
 */
function codesOf(text: string): Uint16Array {
  if (scratch.length < text.length) scratch = new Uint16Array(2 * text.length);
  if (globalThis.Buffer) Buffer.from(scratch.buffer).write(text, 'utf16le');
  else for (let at = 0; at < text.length; at++) scratch[at] = text.charCodeAt(at);
  return scratch;
}

/**
 * The quick way through whole lines that have no quotes, and each `width` cells with something in the first.
 * It makes no strings: a number whose digits and power of ten are both exact in f64 is their quotient,
 * correctly rounded. Null if the lines are not that regular.
 */
export function scanLines(
  text: string,
  delimiter: string,
  decimal: string,
  width: number,
  line: number,
): Parsed<Batch> | null {
  const characters = text.lastIndexOf('\n') + 1;
  let rows = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) rows++;
  if (text.includes('"') || rows * width > characters) return null;
  const separator = delimiter.charCodeAt(0);
  const point = decimal.charCodeAt(0);
  const codes = codesOf(text);
  const numbers = new Float64Array(rows * width);
  const starts = new Int32Array(rows * width + 1);
  let at = 0;
  for (let cell = 0, col = 0; cell < numbers.length; cell++) {
    const start = at;
    let code = codes[at];
    const negative = code === MINUS;
    if (negative) code = codes[++at];
    const firstDigit = at;
    let whole = 0;
    for (; (code - ZERO) >>> 0 < 10; code = codes[++at]) whole = whole * 10 + (code - ZERO);
    const hasDigits = at > firstDigit;
    let decimals = 0;
    if (code === point) {
      for (code = codes[++at]; (code - ZERO) >>> 0 < 10; code = codes[++at], decimals++)
        whole = whole * 10 + (code - ZERO);
    }
    if ((code === separator || code === LINE_FEED) && hasDigits && whole < 2 ** 53 && decimals < POWERS_OF_TEN.length) {
      numbers[cell] = (negative ? -whole : whole) / POWERS_OF_TEN[decimals];
    } else {
      // What follows decimal digits may be an exponent. `Number` alone would also take 0x1F, or nothing at all.
      const numeric = hasDigits && decimal === '.' && (decimals > 0 || (code | 32) === 101);
      while (code !== separator && code !== LINE_FEED) code = codes[++at];
      numbers[cell] = numeric ? Number(text.slice(start, at)) : Number.NaN;
      if (col === 0 && !hasDigits && text.slice(start, at).trim() === '') return null;
    }
    col = col + 1 === width ? 0 : col + 1;
    if ((code === LINE_FEED) !== (col === 0)) return null;
    starts[cell + 1] = ++at;
  }
  const cell = (row: number, col: number): string =>
    unguard(text.slice(starts[row * width + col], starts[row * width + col + 1] - 1));
  const verbatim = {
    delimiter,
    lines: (from: number, to: number): string => text.slice(starts[from * width], starts[to * width]),
  };
  return { rows: { rows, numbers, cell, verbatim, place: (row) => `Line ${line + row}` }, characters, lines: rows };
}
