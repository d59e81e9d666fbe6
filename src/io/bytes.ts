/** Bytes that can be read at any offset. Nothing here needs Node, so a page can use it. */
import { ByteStore } from '../data/sources/store.js';
import { asBytes } from '../math/arrays.js';

/** The contents of a file, a pipe, a gzipped one of either, or an entry of an archive. */
export interface ByteSource {
  name: string;
  size: number;
  /** The file descriptor, if this is a plain, open file. Another thread can read from that directly. */
  descriptor?(): number | undefined;
  read(offset: number, into: ArrayBufferView): Promise<void>;
  close(): void;
}

export function checkRange({ size }: ByteSource, start: number, end: number): void {
  if (!(start >= 0 && start <= end && end <= size))
    throw new RangeError(`it has ${size} bytes, and needs those from ${start} to ${end}`);
}

export async function slice(bytes: ByteSource, start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
  checkRange(bytes, start, end);
  const into = new Uint8Array(end - start);
  await bytes.read(start, into);
  return into;
}

export function viewOf({ buffer, byteOffset, byteLength }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** A few bytes as text, with one character for each. */
export function latin1(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}

/** The first bytes, which tell a binary format. */
export async function leadOf(bytes: ByteSource): Promise<string> {
  return latin1(await slice(bytes, 0, Math.min(128, bytes.size)));
}

export function memoryBytes(name: string, whole: Uint8Array): ByteSource {
  return {
    name,
    size: whole.length,
    read: async (offset, into) => asBytes(into).set(whole.subarray(offset, offset + into.byteLength)),
    close(): void {},
  };
}

/** Keeps what `fill` appends to a store, past `budget` on disk. */
export async function storedBytes(
  name: string,
  budget: number,
  fill: (store: ByteStore) => Promise<void>,
): Promise<ByteSource> {
  const store = new ByteStore(budget);
  try {
    await fill(store);
  } catch (error) {
    store.close();
    throw error;
  }
  return { name, size: store.size, read: (offset, into) => store.read(offset, into), close: () => store.close() };
}
