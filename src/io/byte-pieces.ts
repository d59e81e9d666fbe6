/** Bytes in small pieces, as text is decoded from. */

import { readAhead } from '../data/sources/store.js';
import type { ByteSource } from './bytes.js';

export const READ_BYTES = 2 ** 20;
/**
 * The size of a piece of text. All that is made from a piece this small stays in the cache and in the young heap,
 * which doubles the speed.
 */
const PIECE_BYTES = 2 ** 15;

export async function* pieces(bytes: ByteSource): AsyncIterable<Buffer> {
  const buffers = [0, 1].map(() => Buffer.allocUnsafe(Math.min(READ_BYTES, bytes.size)));
  const load = async (index: number, slot: 0 | 1): Promise<Buffer> => {
    const buffer = buffers[slot].subarray(0, bytes.size - index * READ_BYTES);
    await bytes.read(index * READ_BYTES, buffer);
    return buffer;
  };
  for await (const buffer of readAhead(Math.ceil(bytes.size / READ_BYTES), load)) {
    for (let at = 0; at < buffer.length; at += PIECE_BYTES) yield Buffer.from(buffer.subarray(at, at + PIECE_BYTES));
  }
}
