/**
 * Documents as sparse rows, with a feature for each word. Among n documents, of which d have a word,
 *
 *     value = (1 + ln times) · (1 + ln((1 + n) / (1 + d)))
 *
 * and each row is then scaled to length 1.
 */

import { MAX_FEATURES, type SparseMatrix } from '../matrix.js';

/** The fewest documents that a word must be in. One of a single document links it to no other. */
const LEAST_DOCUMENTS = 2;

export interface Vocabulary {
  /** The commonest first. */
  words: readonly string[];
  /** Each one's inverse document frequency. */
  idf: readonly number[];
}

/** Also gives how many words there would be, but for the limit on features. `given` words take the place of those. */
export function vocabularyOf(
  documents: Iterable<readonly string[]>,
  given?: readonly string[] | null,
): Vocabulary & { found: number } {
  const counts = new Map<string, number>();
  let total = 0;
  for (const words of documents) {
    total++;
    for (const word of new Set(words)) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  const shared = [...counts]
    .filter(([, own]) => own >= LEAST_DOCUMENTS)
    .sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
  const kept = given?.map((word): [string, number] => [word, counts.get(word) ?? 0]) ?? shared.slice(0, MAX_FEATURES);
  return {
    words: kept.map(([word]) => word),
    idf: kept.map(([, own]) => 1 + Math.log((1 + total) / (1 + own))),
    found: (given ?? shared).length,
  };
}

/** A document without any of the words is an empty row. */
export function tfIdf(documents: Iterable<readonly string[]>, { words, idf }: Vocabulary): SparseMatrix {
  const columns = new Map(words.map((word, col) => [word, col]));
  const indptr = [0];
  const indices: number[] = [];
  const data: number[] = [];
  for (const own of documents) {
    const times = new Map<number, number>();
    for (const word of own) {
      const col = columns.get(word);
      if (col !== undefined) times.set(col, (times.get(col) ?? 0) + 1);
    }
    const values = [...times].map(([col, count]) => (1 + Math.log(count)) * idf[col]);
    const length = Math.hypot(...values);
    indices.push(...times.keys());
    indptr.push(data.push(...values.map((value) => value / length)));
  }
  return { indptr, indices, data, rows: indptr.length - 1, cols: words.length };
}
