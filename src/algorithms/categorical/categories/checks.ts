/** What can be wrong with a table of categories. */

import { toCategory } from '../../../data/columns/category.js';
import { areDates, type Codebook, MAX_CATEGORIES } from '../../../data/columns/codebook.js';
import { leftOutWarnings } from '../../../data/columns/rules.js';
import type { Category } from '../../../data/matrix.js';
import type { DataStats } from '../../../data/stats/stats.js';
import { InputError, optionError, type Warning, warning } from '../../../errors.js';
import { count, list, show } from '../../../text.js';

/**
 * Closes the codebook once every row has been read. Refuses a table of IDs or of too many categories, and warns of
 * doubtful columns.
 */
export function closeCodebook(
  codebook: Codebook,
  { rows, features, schema }: DataStats,
  keepsDates: boolean,
): Warning[] {
  const nameOf = (col: number): string | number => schema.names?.[col] ?? col;
  const dated = [...codebook.categories.keys()].filter((col) => !keepsDates && areDates(codebook.categories[col]));
  const dates = dated.length < features ? dated : [];
  const ids = codebook.close(rows, dates).map(nameOf);
  if (ids.length + dates.length === features) {
    const remedy = 'If they are measurements, use fcm, or cut them into a few ranges.';
    throw new InputError(
      'no-features',
      `Every column has a different value in nearly every row, like an ID: ${list(ids)}. ${remedy}`,
    );
  }
  const sizes = codebook.categories.map(({ length }) => length);
  const all = (codebook.starts.at(-1) as number) - features;
  if (all > MAX_CATEGORIES) {
    const column = nameOf(sizes.indexOf(Math.max(...sizes)));
    const most = `Column ${show(column)} has ${count(Math.max(...sizes), 'value')}: leave it out, or group its rare ones.`;
    throw new InputError(
      'too-many-categories',
      `The columns have ${all} categories in all; the limit is ${MAX_CATEGORIES}. ${most}`,
      { column },
    );
  }
  const message = `These columns have a different category in nearly every row, so they are likely IDs, and take no part: ${list(ids)}.`;
  const alike = codebook.categories.flatMap((values, col) => lookAlikes(values, nameOf(col)));
  const leftOut = leftOutWarnings(dates.map((col) => ({ name: String(nameOf(col)), reason: 'dates' })));
  return [
    ...leftOut,
    ...(ids.length > 0 ? [warning('likely-id', message, { column: ids[0] })] : []),
    ...alike.slice(0, 3),
  ];
}

/**
 * Warns of two categories in a column that differ only in case, in the form of their letters, or by marks and spaces
 * at their ends.
 */
function lookAlikes(values: readonly Category[], column: string | number): Warning[] {
  const seen = new Map<string, Category>();
  for (const value of values) {
    const plain = String(value)
      .normalize('NFKC')
      .toLowerCase()
      .replace(/^[\s\p{Cc}]+|[\s\p{Cc}.,;]+$/gu, '');
    const earlier = plain.length > 1 && seen.get(plain);
    const message = `In column ${show(column)}, ${show(earlier)} and ${show(value)} are two categories. If they are one, write them alike.`;
    if (earlier) return [warning('similar-categories', message, { column, value })];
    seen.set(plain, value);
  }
  return [];
}

export function codedCenters(init: readonly ArrayLike<unknown>[], codebook: Codebook): number[][] {
  const { categories } = codebook;
  return init.map((center, index) =>
    Array.from(center, (value, col) => {
      if (center.length !== categories.length) return 0;
      const code = codebook.code(col, toCategory(value, index, col));
      if (code < categories[col].length || categories[col].length === 0) return code;
      throw optionError(
        'init',
        value,
        `holds ${show(value)} in center ${index}, column ${col}, which no row has there. Choose from ${list(categories[col])}.`,
      );
    }),
  );
}
