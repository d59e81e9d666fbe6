/** The LZ4 frame format, with all three checksums. The JavaScript libraries skip those, or misread them. */
import { viewOf } from '../../bytes.js';

const MAGIC = 0x184d2204;
const PRIMES = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1] as const;
/** The bits of a frame's flags. */
const DICTIONARY = 1;
const CONTENT_CHECKSUM = 4;
const CONTENT_SIZE = 8;
const BLOCK_CHECKSUMS = 16;
/** The length from which a run is copied at once, and not byte by byte. */
const LONG_RUN = 32;

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** xxHash32 with the seed 0. */
function checksum(bytes: Uint8Array): number {
  const [p1, p2, p3, p4, p5] = PRIMES;
  const view = viewOf(bytes);
  const lanes = Int32Array.of(p1 + p2, p2, 0, -p1);
  let at = 0;
  for (const end = bytes.length & ~15; at < end; at += 4) {
    const lane = (at >> 2) & 3;
    lanes[lane] = Math.imul(rotate((lanes[lane] + Math.imul(view.getInt32(at, true), p2)) | 0, 13), p1);
  }
  let hash = at > 0 ? rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18) : p5;
  hash = (hash + bytes.length) | 0;
  for (; at + 4 <= bytes.length; at += 4)
    hash = Math.imul(rotate((hash + Math.imul(view.getInt32(at, true), p3)) | 0, 17), p4);
  for (; at < bytes.length; at++) hash = Math.imul(rotate((hash + Math.imul(bytes[at], p5)) | 0, 11), p1);
  hash = Math.imul(hash ^ (hash >>> 15), p2);
  hash = Math.imul(hash ^ (hash >>> 13), p3);
  return (hash ^ (hash >>> 16)) >>> 0;
}

function check(isSound: boolean, fault: string): void {
  if (!isSound) throw new Error(`LZ4 ${fault}`);
}

/** Unpacks one block to `out` from `start` on, and gives its end. Matches may reach into the blocks before. */
function unpackBlock(block: Uint8Array, out: Uint8Array, start: number): number {
  let from = 0;
  let to = start;
  const extended = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[from++] === 255) length += block[from];
    return length;
  };
  while (from < block.length) {
    const token = block[from++];
    const literals = extended(token >> 4);
    check(from + literals <= block.length && to + literals <= out.length, 'data is longer than it says');
    if (literals >= LONG_RUN) out.set(block.subarray(from, from + literals), to);
    else for (let at = 0; at < literals; at++) out[to + at] = block[from + at];
    from += literals;
    to += literals;
    if (from === block.length) break;
    const back = block[from] | (block[from + 1] << 8);
    from += 2;
    const end = to + extended(token & 15) + 4;
    check(from <= block.length && back > 0 && back <= to && end <= out.length, 'data points outside itself');
    for (; to < end; to++) out[to] = out[to - back];
  }
  return to;
}

/** Unpacks frames that hold `length` bytes in all. */
export function unpackLz4(packed: Uint8Array, length: number): Uint8Array {
  const out = new Uint8Array(length);
  const view = viewOf(packed);
  let at = 0;
  let filled = 0;
  const word = (): number => {
    at += 4;
    return view.getUint32(at - 4, true);
  };
  while (filled < length) {
    check(word() === MAGIC, 'frame has no signature');
    const flags = packed[at];
    const first = filled;
    check(flags >> 6 === 1 && !(flags & DICTIONARY), 'frame is of an unknown kind');
    const descriptor = packed.subarray(at, at + (flags & CONTENT_SIZE ? 10 : 2));
    at += descriptor.length;
    check(packed[at++] === ((checksum(descriptor) >> 8) & 255), 'header fails its checksum');
    for (let size = word(); size !== 0; size = word()) {
      const block = packed.subarray(at, at + (size & 0x7fffffff));
      at += size & 0x7fffffff;
      if (flags & BLOCK_CHECKSUMS) check(word() === checksum(block), 'block fails its checksum');
      const isStored = size >>> 31 === 1;
      if (isStored) out.set(block, filled);
      filled = isStored ? filled + block.length : unpackBlock(block, out, filled);
    }
    if (flags & CONTENT_CHECKSUM) check(word() === checksum(out.subarray(first, filled)), 'frame fails its checksum');
  }
  return out;
}
