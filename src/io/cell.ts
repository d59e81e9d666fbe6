/** What the text of a cell means. */

import { isList } from '../data/columns/vectors.js';

/** How a file writes its numbers. */
export interface NumberFormat {
  decimal: '.' | ',';
  /** Whether the file showed its decimal mark. If not, 1,234 could be two numbers, and is not read. */
  certain: boolean;
}

export const PLAIN_NUMBER_FORMAT: NumberFormat = { decimal: '.', certain: false };

/** What programs and statistics offices write for a missing value: words, errors of a sheet, Stata's .a, and marks. */
const MISSING =
  /^(|n[./]?a\.?|\(na\)|#n\/a( n\/a)?|#(div\/0!|value!|ref!|num!|name\?|null!)|<na>|-?nan|nat|null|none|\\n|\.[a-z]|[?:]|[.\-—]{1,4})$/i;
const INFINITE = /^[+-]?(inf(inity)?|∞)$/i;
/** A currency and a sign, digits with their marks, and a sign, a unit or a currency. */
const DECORATED =
  /^(\()?([+-]?)([$€£¥]?) ?(-?)([.,]?\d[\d.,' ]*?)(e[+-]?\d+)?(-?)( ?[%$€£¥]| [\p{L}°/23]{1,6})?(\))?$/iu;
const BOUND = /^(?:[<>]=?|[≤≥]) ?/;
/** Letters right after the digits, and the power of ten that some stand for. */
const JOINED = /(?<=\d)([\p{L}°/]{1,4})( ?[$€£¥])?$/u;
const POWERS: Record<string, number> = { k: 3, K: 3, M: 6, B: 9, bn: 9 };
const MONEY_POWERS: Record<string, number> = { ...POWERS, m: 6, mn: 6, b: 9, T: 12 };
const DIGITS = {
  '.': /^(\d*|[1-9]\d{0,2}([,' ])(\d{3}\2)*\d{3}|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?$/,
  ',': /^(\d*|[1-9]\d{0,2}([.' ])(\d{3}\2)*\d{3})(,\d+)?$/,
};

/** How a number is written: as `5 kg` or `$5`, as `<5`, as `5K`, as `5kg`, or as `true`. */
export type NumberForm = 'plain' | 'bound' | 'short' | 'joined' | 'boolean';

/** A number, with any unit or currency that stood beside it. */
export interface Quantity {
  value: number;
  unit: string;
  form: NumberForm;
}

const plain = (value: number): Quantity => ({ value, unit: '', form: 'plain' });

/** A number whose text says more than f64 can: a decimal with all its digits, a time of day, or a duration. */
export class Spelled extends Number {
  constructor(
    value: number,
    readonly text: string,
  ) {
    super(value);
  }
}

function plainText(cell: string): string {
  const text = cell.trim();
  return /[^ -~]/.test(text) ? text.normalize('NFKC').replace(/[−–]/g, '-').replaceAll('’', "'") : text;
}

/** The decimal marks under which a cell is a number, if that makes any difference. */
export function decimalMarks(cell: string): ('.' | ',')[] {
  const digits = DECORATED.exec(plainText(cell))?.[5] ?? '';
  return /[.,]/.test(digits) ? (['.', ','] as const).filter((mark) => DIGITS[mark].test(digits)) : [];
}

function parseDecorated(text: string, { decimal, certain }: NumberFormat): Quantity | null {
  const [, open, sign, currency, innerSign, digits, exponent = '', lateSign, unit = '', close] =
    DECORATED.exec(text) ?? [];
  if (digits === undefined || !open !== !close || !DIGITS[decimal].test(digits)) return null;
  if (!certain && digits.includes(',') && DIGITS[','].test(digits)) return null;
  const signs = [open, sign, innerSign, lateSign].filter(Boolean);
  if (signs.length > 1) return null;
  const size = Number(digits.replace(decimal === '.' ? /[,' ]/g : /[.' ]/g, '').replace(',', '.') + exponent);
  return { value: signs.length === 1 && sign !== '+' ? -size : size, unit: currency + unit.trim(), form: 'plain' };
}

/** A number with letters right after it, which multiply it or are its unit. */
function parseJoined(text: string, numberFormat: NumberFormat): Quantity | null {
  const [ending, letters, currency = ''] = JOINED.exec(text) ?? [];
  const number = ending && parseDecorated(text.slice(0, -ending.length) + currency, numberFormat);
  if (!number) return null;
  const powers = number.unit ? MONEY_POWERS : POWERS;
  if (!Object.hasOwn(powers, letters)) return { ...number, unit: number.unit + letters, form: 'joined' };
  return { ...number, value: Number((number.value * 10 ** powers[letters]).toPrecision(15)), form: 'short' };
}

/** A number; NaN for a mark of a missing value; or null for any other text. */
export function parseQuantity(cell: string, numberFormat: NumberFormat): Quantity | null {
  if (cell.length > 400) return cell.trim() === '' ? plain(Number.NaN) : null;
  const text = plainText(cell);
  if (MISSING.test(text)) return plain(Number.NaN);
  if (INFINITE.test(text)) return plain(text[0] === '-' ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY);
  if (/^(true|false)$/i.test(text)) return { value: Number(text.length === 4), unit: '', form: 'boolean' };
  if (!/^[^a-z]{0,6}\d/i.test(text)) return null;
  const bare = text.replace(BOUND, '');
  const number = parseDecorated(bare, numberFormat) ?? parseJoined(bare, numberFormat);
  return number && bare !== text ? { ...number, form: 'bound' } : number;
}

/** Reads a cell of any format as `parseQuantity` reads text. */
export function readCell(cell: unknown, numberFormat: NumberFormat): Quantity | null {
  if (typeof cell === 'string') return parseQuantity(cell, numberFormat);
  if (typeof cell === 'number' || typeof cell === 'bigint' || cell instanceof Spelled) return plain(Number(cell));
  if (typeof cell === 'boolean') return { value: Number(cell), unit: '', form: 'boolean' };
  return cell === null || cell === undefined ? plain(Number.NaN) : null;
}

const PLAIN_NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

export function isPlainNumber(text: string): boolean {
  return text.length <= 400 && PLAIN_NUMBER.test(text);
}

/** A cell as JSON, with all the digits of each number in it. JSON has no word for infinity, so that becomes text. */
export function jsonText(cell: unknown): string {
  if (typeof cell === 'bigint') return String(cell);
  if (typeof cell === 'number' && Math.abs(cell) === Number.POSITIVE_INFINITY) return `"${cell}"`;
  if (typeof cell !== 'object' || cell === null || cell instanceof Date) return JSON.stringify(cell ?? null);
  if (cell instanceof Spelled) return isPlainNumber(cell.text) ? cell.text : JSON.stringify(cell.text);
  if (isList(cell)) return `[${Array.from(cell, jsonText).join(',')}]`;
  const members = Object.entries(cell).map(([key, value]) => `${JSON.stringify(key)}:${jsonText(value)}`);
  return `{${members.join(',')}}`;
}

export function cellText(cell: unknown): string {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return '';
  if (cell instanceof Date) return cell.toJSON() ?? '';
  if (cell instanceof Spelled) return cell.text;
  return typeof cell === 'object' ? jsonText(cell) : String(cell);
}
