/** Numbers as a reader sees them. None is ever cut, and none that is not 0 is shown as 0. */

import type { Category } from '../data/matrix.js';

/** A share, with a decimal near its ends. */
export function percent(share: number): string {
  if (share > 0 && share < 0.0005) return 'under 0.1%';
  if (share < 1 - 1e-9 && share > 0.9995) return 'over 99.9%';
  return `${(100 * share).toFixed(share > 0 && share < 1 - 1e-9 && (share < 0.01 || share > 0.99) ? 1 : 0)}%`;
}

/** A value of a row, as it is. f32 holds seven digits, so a fraction has no more. */
export function exact(value: Category): string {
  if (typeof value !== 'number') return String(value ?? '');
  if (Number.isNaN(value)) return '';
  const size = Math.abs(value);
  if (size >= 1e21 || (size > 0 && size < 1e-6)) return value.toExponential(4).replace(/\.?0+e/, 'e');
  const digits = Number.isInteger(value) ? 21 : Math.max(7, Math.ceil(Math.log10(size)) + 2);
  return value.toLocaleString('en', { maximumSignificantDigits: Math.min(21, digits), useGrouping: size >= 1e4 });
}

/** A mean in few characters, such as 16.5M, with three digits, or as many as its column's spread needs. */
export function brief(value: number | null, spread: number): string {
  if (value === null) return '';
  const size = Math.abs(value);
  if (size < 1e-9 * spread) return '0';
  const digits = Math.min(15, 3 + (spread > 0 ? Math.max(0, Math.ceil(Math.log10(size / spread)) - 1) : 3));
  const notation = size >= 1e15 || size < 1e-4 ? 'scientific' : size >= 1e5 ? 'compact' : 'standard';
  return value.toLocaleString('en', {
    notation: size ? notation : 'standard',
    maximumSignificantDigits: digits,
    useGrouping: size >= 1e4,
  });
}

/** Two means, with three digits, or as many as show their difference. */
export function formatPair(own: number, overall: number): string[] {
  const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  const largest = magnitude(Math.max(Math.abs(own), Math.abs(overall)));
  const last = Math.min(largest - 2, magnitude(own - overall) - 1);
  if (largest < -4 || largest > 14)
    return [own, overall].map((value) => value.toExponential(Math.min(15, largest - last)));
  const digits = Math.min(15, Math.max(0, -last));
  // Years have no separator.
  const format = new Intl.NumberFormat('en', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    useGrouping: largest > 3,
  });
  // A small mean keeps two digits, unless it is 0 but for rounding.
  const isSmall = (value: number): boolean => Math.abs(value) < 10 ** -digits && Math.abs(value) > 1e-5 * 10 ** largest;
  return [own, overall].map((value) =>
    isSmall(value) ? value.toPrecision(2) : format.format(value).replace(/^-(?=[0.]*$)/, ''),
  );
}
