/**
 * Snappy's raw format. Floats hardly compress, so their pages are a few long literals. The libraries at hand copy those
 * a byte at a time, or three times over, which would take as long as all else in reading a column of vectors.
 */

/** The length from which a copy by the runtime beats a loop. */
const LONG = 24;

/** Unpacks into `into`, which must have just the right length. */
export function unsnap(packed: Uint8Array, into: Uint8Array): Uint8Array {
  let at = 0;
  let filled = 0;
  const number = (bytes: number): number => {
    let value = 0;
    for (let byte = 0; byte < bytes; byte++) value += packed[at++] * 256 ** byte;
    return value;
  };
  // The unpacked length comes first, seven bits to a byte.
  while (packed[at++] >= 128);
  while (at < packed.length) {
    const tag = packed[at++];
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === 0) {
      if (length > 60) length = number(length - 60) + 1;
      if (!(at + length <= packed.length && filled + length <= into.length)) break;
      if (length >= LONG) into.set(packed.subarray(at, at + length), filled);
      else for (let byte = 0; byte < length; byte++) into[filled + byte] = packed[at + byte];
      at += length;
    } else {
      if (kind === 1) length = ((tag >> 2) & 7) + 4;
      const back =
        kind === 1 ? ((tag >> 5) << 8) + packed[at++] : kind === 2 ? packed[at++] + 256 * packed[at++] : number(4);
      if (!(back > 0 && back <= filled && filled + length <= into.length))
        throw new Error('Snappy data points outside itself');
      for (let byte = filled; byte < filled + length; byte++) into[byte] = into[byte - back];
    }
    filled += length;
  }
  if (at !== packed.length || filled !== into.length) throw new Error('Snappy data is not as long as it says');
  return into;
}
