import { MOST_NAMED_ROWS, type Phrase, phrase, rowName } from '../phrase.js';

/** The first of `count` rows, as a message lists them. */
export function namedRows(rows: readonly number[], count: number): Phrase {
  const named = rows.slice(0, MOST_NAMED_ROWS);
  const more = count > named.length ? ` and ${count - named.length} more` : '';
  return phrase`${named.flatMap((row) => [', ', { ...rowName(row), text: `row ${row}` }]).slice(1)}${more}`;
}
