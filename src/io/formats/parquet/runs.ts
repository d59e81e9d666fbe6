/** Parquet's way with small whole numbers, such as levels and the positions in a dictionary. */

/** The most bits of a number that one load of 32 bits holds, wherever in a byte it begins. */
export const MOST_RUN_BITS = 24;

/** Decodes numbers of `bits` bits, in runs of one value and in packed groups of eight. Gives the least of them. */
export function readRuns(bytes: Uint8Array, bits: number, into: Uint8Array | Uint32Array): number {
  const mask = (1 << bits) - 1;
  const load = (at: number): number => bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  let at = 0;
  let filled = 0;
  let least = mask;
  while (filled < into.length) {
    let head = 0;
    for (let shift = 0, more = true; more; shift += 7, more = bytes[at++] >= 128) head |= (bytes[at] & 127) << shift;
    if (at + Math.sign(bits) > bytes.length || head < 2) throw new Error('the levels of a list are cut short');
    const end = Math.min(into.length, filled + (head >>> 1) * (head & 1 ? 8 : 1));
    if (head & 1) {
      for (let bit = 8 * at; filled < end; bit += bits) {
        const value = (load(bit >>> 3) >>> (bit & 7)) & mask;
        into[filled++] = value;
        if (value < least) least = value;
      }
      at += (head >>> 1) * bits;
    } else {
      least = Math.min(least, load(at) & mask);
      into.fill(load(at) & mask, filled, end);
      at += Math.ceil(bits / 8);
      filled = end;
    }
  }
  return least;
}
