/** Text for a terminal. */

import type { Warning } from '../../errors.js';
import { standardOutput } from '../../platform/descriptors.js';
import { cliMessage } from './wording.js';

/** The text with its control characters blanked, so that a file's text cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** Columns of text, the first `left` of them aligned to the left and the others to the right. */
export function formatTable(rows: readonly (readonly string[])[], left: number): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, col) => cells.reduce((width, row) => Math.max(width, row[col].length), 0));
  const pad = (cell: string, col: number): string =>
    col < left ? cell.padEnd(widths[col]) : cell.padStart(widths[col]);
  return cells.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

/** The ratio of the whole range to that of most values from which those count as crowded together. */
const CROWDED = 1000;

/** The least range that holds more than half of the values. */
function nearRange(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const span = Math.floor(sorted.length / 2);
  return Math.min(...sorted.slice(span).map((value, at) => value - sorted[at]));
}

/**
 * Numbers with the same decimals: about four digits of the largest, and three of their range.
 * If a few lie far off, the others get four digits of their own range.
 */
export function formatNumbers(values: readonly number[], moreDigits: number = 0): string[] {
  const largest = Math.max(...values.map(Math.abs));
  const range = Math.max(...values) - Math.min(...values) || largest;
  if (largest === 0) return values.map(() => '0');
  const digits = (size: number): number => Math.floor(Math.log10(size)) + 1;
  const near = nearRange(values);
  // Values that differ only by rounding are the same.
  const isCrowded = near > 1e-7 * largest && near < range / CROWDED;
  const wanted = isCrowded ? 4 - digits(near) : 3 - digits(range);
  if (largest < 1e-4 || largest >= 1e15)
    return values.map((value) =>
      value.toExponential(3 + moreDigits + Math.max(0, Math.min(8, digits(largest) - digits(range)))),
    );
  const decimals = Math.max(0, 4 - digits(largest), Math.min(wanted, 12 - digits(largest)));
  return values.map((value) => value.toFixed(decimals + moreDigits).replace(/^-(?=[0.]*$)/, ''));
}

/** The most digits that are added to tell two centers apart. */
const MOST_MORE_DIGITS = 6;

/** Each feature's values in some centers, with as many digits as tell the different centers apart. */
export function formatCenters(centers: readonly (readonly number[])[]): string[][] {
  const withDigits = (more: number): string[][] =>
    (centers[0] ?? []).map((_, col) =>
      formatNumbers(
        centers.map((center) => center[col]),
        more,
      ),
    );
  const distinct = (columns: string[][]): number =>
    new Set(centers.map((_, at) => String(columns.map((own) => own[at])))).size;
  for (let more = 0; more <= MOST_MORE_DIGITS; more++) {
    const columns = withDigits(more);
    if (distinct(columns) === centers.length) return columns;
  }
  return withDigits(0);
}

export function print(text: string): void {
  standardOutput().write(`${text}\n`);
}

export function printWarnings(warnings: readonly Warning[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${printable(cliMessage(warning))}\n`);
}

/** The text with any URL of Redis cut short. One in the wrong place would be quoted, password and all. */
export function withoutPasswords(text: string): string {
  return text.replace(/(rediss?:\/\/)\S+/g, '$1…');
}

/** Prints a line of a log on standard error. */
export function printLog(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}
