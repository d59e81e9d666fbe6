/** The lines of a sparse file of text, as words. */

import type { TextSource } from '../../text.js';
import { wholeLines } from '../csv/csv.js';

const LINE_FEED = 10;
const SPACE = 32;
const ZERO = 48;
const POINT = 46;
/** The most digits that give a number exactly by a product and one division. */
const EXACT_DIGITS = 15;

/** A value as C and Fortran print it. Undefined if the word is none. */
function numberIn(word: string): number | undefined {
  if (/^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i.test(word)) return Number(word.replace(/d/i, 'e'));
  if (/^[-+]?inf(inity)?$/i.test(word)) return word[0] === '-' ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  return /^[-+]?nan$/i.test(word) ? Number.NaN : undefined;
}

/** The words of one line, as places in the text. Files have tens of millions, so most never become strings. */
export class Line {
  text: string = '';
  /** Counted from 1. */
  number: number = 0;
  length: number = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];

  word(at: number): string {
    return this.text.slice(this.starts[at], this.ends[at]);
  }

  toString(): string {
    return this.text.slice(this.starts[0], this.ends[this.length - 1]);
  }

  /** The number in a word, or in a part of it. Undefined if that is none. */
  value(at: number, from: number = this.starts[at], to: number = this.ends[at]): number | undefined {
    const { text } = this;
    let whole = 0;
    let divisor = 0;
    for (let place = from; place < to && to - from <= EXACT_DIGITS; place++) {
      const digit = text.charCodeAt(place) - ZERO;
      if (digit >= 0 && digit <= 9) {
        whole = 10 * whole + digit;
        divisor *= 10;
        if (place === to - 1) return whole / (divisor || 1);
      } else if (digit === POINT - ZERO && divisor === 0) divisor = 1;
      else break;
    }
    return numberIn(text.slice(from, to));
  }

  /** Takes the words of the line that begins at a place, up to any comment. Gives the start of the next line. */
  read(from: number, comment: number): number {
    const { text, starts, ends } = this;
    let place = from;
    this.length = 0;
    this.number++;
    for (let code = text.charCodeAt(place); code !== LINE_FEED; code = text.charCodeAt(place)) {
      if (code === comment) return text.indexOf('\n', place) + 1;
      if (code <= SPACE) {
        place++;
        continue;
      }
      starts[this.length] = place;
      do code = text.charCodeAt(++place);
      while (code > SPACE && code !== comment);
      ends[this.length++] = place;
    }
    return place + 1;
  }
}

/** Calls `take` for each line that has any words before its `comment`. The next line overwrites it. */
export async function eachLine(text: TextSource, comment: string, take: (line: Line) => void): Promise<void> {
  const line = new Line();
  function readPiece(piece: string): void {
    line.text = piece.endsWith('\n') ? piece : `${piece}\n`;
    for (let place = 0; place < line.text.length; ) {
      place = line.read(place, comment.charCodeAt(0));
      if (line.length > 0) take(line);
    }
  }
  for await (const piece of wholeLines(text, 1)) readPiece(piece);
}
