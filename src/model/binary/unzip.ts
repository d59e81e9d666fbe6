/** Reads the archives that zip.ts writes. */

import { CENTRAL, crc32, END, LOCAL } from './zip.js';

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b;
}

/** The contents of the entry of a name, if there is one. Throws if the archive is cut short or altered. */
export function unzipEntry(bytes: Uint8Array, name: string): Uint8Array | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const word = (at: number): number => view.getUint32(at, true);
  const half = (at: number): number => view.getUint16(at, true);
  const end = bytes.length - END.bytes;
  if (end < 0 || word(end) !== END.mark) throw new Error('it is cut short');
  for (let at = word(end + 16); at < end; at += CENTRAL.bytes + half(at + 28) + half(at + 30) + half(at + 32)) {
    const own = bytes.subarray(at + CENTRAL.bytes, at + CENTRAL.bytes + half(at + 28));
    if (new TextDecoder().decode(own) !== name) continue;
    if (half(at + 10) !== 0) throw new Error(`${name} has been compressed`);
    const local = word(at + 42);
    const start = local + LOCAL.bytes + half(local + 26) + half(local + 28);
    const contents = bytes.subarray(start, start + word(at + 24));
    if (crc32(contents) !== word(at + 16)) throw new Error(`the checksum of ${name} is wrong`);
    return contents;
  }
  return undefined;
}
