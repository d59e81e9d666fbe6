/** Where delimited text can be cut: at a line end that no quotes enclose. */
import type { Piece } from '../../table.js';

const LINE_FEED = 10;
const RETURN = 13;
const TAB = 9;
const SPACE = 32;
const QUOTE = 34;
/** The last byte of UTF-8's byte order mark. */
const MARK = 0xbf;

/**
 * Cuts text into pieces of about `size` bytes, of which the first holds all lines up to `firstLine`.
 * A quote opens only at the start of a cell.
 */
export async function cutText(
  chunks: AsyncIterable<Buffer>,
  delimiter: string,
  firstLine: number,
  size: number,
): Promise<Piece[]> {
  const starts = [LINE_FEED, RETURN, ...(delimiter === ' ' ? [SPACE, TAB] : [delimiter.charCodeAt(0)])];
  const cuts = [{ from: 0, before: 0 }];
  let offset = 0;
  let lines = 0;
  let previous = LINE_FEED;
  let isQuoted = false;
  let closedAt = -2;
  function scan(chunk: Buffer): void {
    let quote = chunk.indexOf(QUOTE);
    let end = chunk.indexOf(LINE_FEED);
    while (quote >= 0 || end >= 0) {
      if (quote >= 0 && (end < 0 || quote < end)) {
        const at = offset + quote;
        const before = quote > 0 ? chunk[quote - 1] : previous;
        if (isQuoted) {
          isQuoted = false;
          closedAt = at;
        }
        // A quote right after a closing one is the second of a doubled quote.
        else isQuoted = closedAt === at - 1 || starts.includes(before) || (at === 3 && before === MARK);
        quote = chunk.indexOf(QUOTE, quote + 1);
        continue;
      }
      const from = offset + end + 1;
      if (++lines >= firstLine && !isQuoted && from - cuts[cuts.length - 1].from >= size)
        cuts.push({ from, before: lines });
      end = chunk.indexOf(LINE_FEED, end + 1);
    }
    offset = offset + chunk.length;
    previous = chunk[chunk.length - 1];
  }
  for await (const chunk of chunks) scan(chunk);
  // A short end, which may hold a row of totals alone, stays with the piece before it.
  if (cuts.length > 1 && offset - cuts[cuts.length - 1].from < size / 2) cuts.pop();
  return cuts.map(({ from, before }, at) => {
    const to = cuts[at + 1]?.from ?? offset;
    return { from, to, before, bytes: to - from };
  });
}
