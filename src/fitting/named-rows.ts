import { type Phrase, phrase, rowName } from '../phrase.js';

/** The most rows that a message names. */
export const MOST_NAMED = 5;

/** The first of `count` rows, as a message lists them. */
export function namedRows(rows: readonly number[], count: number): Phrase {
  const named = rows.slice(0, MOST_NAMED);
  const more = count > named.length ? ` and ${count - named.length} more` : '';
  return phrase`${named.flatMap((row) => [', ', { ...rowName(row), text: `row ${row}` }]).slice(1)}${more}`;
}
