/** The lines of a sparse file of text, as words. */

import type { TextSource } from '../../text.js';
import { wholeLines } from '../csv/csv.js';

/** Calls `take` with the words of each line that has any before its `comment`, and with the line's number. */
export async function eachLine(
  text: TextSource,
  comment: string,
  take: (words: string[], line: number) => void,
): Promise<void> {
  let number = 0;
  for await (const piece of wholeLines(text, 1))
    for (const line of piece.slice(0, -1).split('\n')) {
      const own = line.split(comment, 1)[0].trim();
      number++;
      if (own !== '') take(own.split(/\s+/), number);
    }
}

/** A value as C and Fortran print it. Undefined if the word is none. */
export function numberIn(word: string | undefined = ''): number | undefined {
  if (/^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i.test(word)) return Number(word.replace(/d/i, 'e'));
  if (/^[-+]?inf(inity)?$/i.test(word)) return word[0] === '-' ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  return /^[-+]?nan$/i.test(word) ? Number.NaN : undefined;
}
