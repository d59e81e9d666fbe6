import { ZSTDDecoder } from 'zstddec';

/** Loads Zstandard's own decoder, which verifies checksums. It unpacks to a new array of `length` bytes. */
export async function loadZstd(): Promise<(packed: Uint8Array, length: number) => Uint8Array> {
  const decoder = new ZSTDDecoder();
  await decoder.init();
  return (packed, length) => {
    const plain = length > 0 ? decoder.decode(packed, length) : new Uint8Array(0);
    if (plain.length !== length) throw new Error('zstd data is not what its length or checksum says');
    return plain;
  };
}
