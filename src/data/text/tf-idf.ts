/**
 * Documents as sparse rows, with a feature for each word. Among n documents, of which d have a word,
 *
 *     value = (1 + ln times) · (1 + ln((1 + n) / (1 + d)))
 *
 * and each row is then scaled to length 1.
 */

import { type Csr, CsrBuilder, scaleToUnitLength, takeColumns } from '../sparse/csr.js';

/** The fewest documents that a word must be in. One of a single document links it to no other. */
const LEAST_DOCUMENTS = 2;

/** How often each document has each word. */
export interface WordCounts {
  counts: Csr;
  /** Each word's column. */
  columns: ReadonlyMap<string, number>;
}

export interface Vocabulary {
  /** The commonest first. */
  words: readonly string[];
  /** Each one's inverse document frequency. */
  idf: readonly number[];
}

/** Counts the words of one document after another. */
export class WordCounter {
  private readonly columns: Map<string, number> = new Map();
  /** For each column, its latest cell. */
  private readonly places: number[] = [];
  private readonly counts: CsrBuilder = new CsrBuilder();

  add(words: readonly string[]): void {
    const { columns, places, counts } = this;
    const start = counts.length;
    for (const word of words) {
      const col = columns.get(word) ?? columns.size;
      if (col === columns.size) columns.set(word, col);
      if (places[col] >= start) counts.data[places[col]]++;
      else {
        places[col] = counts.length;
        counts.add(col, 1);
      }
    }
    counts.endRow();
  }

  finish(): WordCounts {
    return { counts: this.counts.build(this.columns.size), columns: this.columns };
  }
}

/** The `most` commonest words, or the `given` ones, and how many there would be without that limit. */
export function vocabularyOf(
  { counts, columns }: WordCounts,
  most: number,
  given?: readonly string[] | null,
): Vocabulary & { found: number } {
  const documents = new Uint32Array(counts.cols);
  for (const col of counts.indices) documents[col]++;
  const counted = (word: string): [string, number] => [word, documents[columns.get(word) ?? -1] ?? 0];
  const shared = Array.from(columns.keys(), counted)
    .filter(([, own]) => own >= LEAST_DOCUMENTS)
    .sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
  const kept = given?.map(counted) ?? shared.slice(0, most);
  return {
    words: kept.map(([word]) => word),
    idf: kept.map(([, own]) => 1 + Math.log((1 + counts.rows) / (1 + own))),
    found: (given ?? shared).length,
  };
}

/** A document without any of the words is an empty row. */
export function tfIdf({ counts, columns }: WordCounts, { words, idf }: Vocabulary): Csr {
  const known = takeColumns(
    counts,
    words.map((word) => columns.get(word) ?? -1),
  );
  const data = known.data.map((times, at) => (1 + Math.log(times)) * idf[known.indices[at]]);
  return scaleToUnitLength({ ...known, data, features: words });
}
