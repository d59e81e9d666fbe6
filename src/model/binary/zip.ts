/**
 * ZIP archives under 4 GB whose entries are stored as they are. A model's methods cannot wait for a library to load,
 * and one that compresses would be a tenth of a page's download.
 */

export const LOCAL = { mark: 0x04034b50, bytes: 30 };
export const CENTRAL = { mark: 0x02014b50, bytes: 46 };
export const END = { mark: 0x06054b50, bytes: 22 };
/** Version 2.0 of the format, and 1 January 1980, so that a model always gives the same bytes. */
const VERSION = 20;
const DATE = 33;

/** An entry's name, in ASCII, and its size. `fill` writes its contents. */
export interface Entry {
  name: string;
  size: number;
  fill(into: Uint8Array): void;
}

export function crc32(bytes: Uint8Array): number {
  const table = new Int32Array(256).map((_, byte) => {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  });
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}

export function zip(entries: readonly Entry[]): Uint8Array<ArrayBuffer> {
  const directory = entries.reduce((at, { name, size }) => at + LOCAL.bytes + name.length + size, 0);
  const end = entries.reduce((at, { name }) => at + CENTRAL.bytes + name.length, directory);
  const bytes = new Uint8Array(end + END.bytes);
  const view = new DataView(bytes.buffer);
  const put = (at: number, ...words: number[]): void => {
    for (const [k, word] of words.entries()) view.setUint32(at + 4 * k, word, true);
  };
  let local = 0;
  let central = directory;
  for (const { name, size, fill } of entries) {
    const start = local + LOCAL.bytes + name.length;
    const contents = bytes.subarray(start, start + size);
    fill(contents);
    put(local, LOCAL.mark, VERSION);
    put(local + 10, DATE << 16, crc32(contents), size, size, name.length);
    bytes.set(new TextEncoder().encode(name), local + LOCAL.bytes);
    // The directory repeats the local header from its version on, and the name.
    put(central, CENTRAL.mark, VERSION);
    bytes.copyWithin(central + 6, local + 4, local + LOCAL.bytes);
    put(central + 42, local);
    bytes.copyWithin(central + CENTRAL.bytes, local + LOCAL.bytes, start);
    local = start + size;
    central += CENTRAL.bytes + name.length;
  }
  put(end, END.mark, 0, entries.length * 0x10001, end - directory, directory);
  return bytes;
}
