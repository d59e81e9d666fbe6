/** What the text of a cell means. */

const MISSING = /^(|na|n\/a|#n\/a|<na>|nan|null|none|\?|-|\.)$/i;
const NUMBER = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?)$/i;
/** Digits with the marks of a locale or a spreadsheet format: 1,5 or 1.234,5 or $12 or 40%. */
const FORMATTED = /^[(+\-−]?[$€£]?\s?[-−]?(\d+|\d{1,3}([.,'’\s]\d{3})+)([.,]\d+)?(e[+-]?\d+)?\s?[%$€£]?[)-]?$/i;

/** A number, NaN for a mark of a missing value, or null for any other text. */
export function parseCell(cell: string): number | null {
  const text = cell.trim();
  if (NUMBER.test(text)) return Number(text.replace(/inf.*/i, 'Infinity'));
  return MISSING.test(text) ? Number.NaN : null;
}

export function isFormattedNumber(cell: string): boolean {
  return FORMATTED.test(cell.trim());
}

/** A cell as CSV. An apostrophe keeps a spreadsheet from running text as a formula; numbers stay numbers. */
export function formatCell(cell: string): string {
  const safe = /^[\t\r]|^\s*[=+\-@]/.test(cell) && parseCell(cell) === null ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
