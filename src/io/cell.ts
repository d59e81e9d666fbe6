/** What the text of a cell means. */

/** How a file writes its numbers. */
export interface NumberFormat {
  decimal: '.' | ',';
  /** Whether the file showed its decimal mark. If not, 1,234 could be two numbers, and is not read. */
  certain: boolean;
}

export const PLAIN_NUMBER_FORMAT: NumberFormat = { decimal: '.', certain: false };

const MISSING = /^(|na|n\/a|#n\/a|<na>|-?nan|null|none|\\n|\?|-|\.)$/i;
const INFINITE = /^[+-]?(inf(inity)?|∞)$/i;
/** A currency and a sign, digits with their marks, and a sign, a unit or a currency. */
const DECORATED =
  /^(\()?([+-]?)([$€£¥]?) ?(-?)([.,]?\d[\d.,' ]*?)(e[+-]?\d+)?(-?)( ?[%$€£¥]| [\p{L}°/23]{1,6})?(\))?$/iu;
const DIGITS = {
  '.': /^(\d*|[1-9]\d{0,2}([,' ])(\d{3}\2)*\d{3}|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?$/,
  ',': /^(\d*|[1-9]\d{0,2}([.' ])(\d{3}\2)*\d{3})(,\d+)?$/,
};

/** A number, with any unit or currency that stood beside it. */
export interface Quantity {
  value: number;
  unit: string;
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

/** A number; NaN for a mark of a missing value; or null for any other text. */
export function parseQuantity(cell: string, { decimal, certain }: NumberFormat): Quantity | null {
  if (cell.length > 400) return cell.trim() === '' ? { value: Number.NaN, unit: '' } : null;
  const text = plainText(cell);
  if (MISSING.test(text)) return { value: Number.NaN, unit: '' };
  if (INFINITE.test(text))
    return { value: text[0] === '-' ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY, unit: '' };
  const [, open, sign, currency, innerSign, digits, exponent = '', lateSign, unit = '', close] =
    DECORATED.exec(text) ?? [];
  if (digits === undefined || !open !== !close || !DIGITS[decimal].test(digits)) return null;
  if (!certain && digits.includes(',') && DIGITS[','].test(digits)) return null;
  const signs = [open, sign, innerSign, lateSign].filter(Boolean);
  if (signs.length > 1) return null;
  const size = Number(digits.replace(decimal === '.' ? /[,' ]/g : /[.' ]/g, '').replace(',', '.') + exponent);
  return { value: signs.length === 1 && sign !== '+' ? -size : size, unit: currency + unit.trim() };
}

/** Reads a cell of any format as `parseQuantity` reads text. */
export function readCell(cell: unknown, numberFormat: NumberFormat): Quantity | null {
  if (typeof cell === 'string') return parseQuantity(cell, numberFormat);
  if (typeof cell === 'number' || typeof cell === 'bigint') return { value: Number(cell), unit: '' };
  return cell === null || cell === undefined ? { value: Number.NaN, unit: '' } : null;
}

const PLAIN_NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

export function isPlainNumber(text: string): boolean {
  return text.length <= 400 && PLAIN_NUMBER.test(text);
}

export function cellText(cell: unknown): string {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return '';
  if (cell instanceof Date) return cell.toJSON() ?? '';
  if (typeof cell !== 'object') return String(cell);
  return JSON.stringify(cell, (_, value) => {
    if (typeof value === 'bigint') return String(value);
    return ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
  });
}
