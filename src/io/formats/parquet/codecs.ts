/** The decompressors of Parquet's pages. */

import type { Compressors } from 'hyparquet';
import { platform } from '#platform';
import { checkBlock } from '../../limits.js';
import { unsnap } from '../compression/snappy.js';
import { loadZstd } from '../compression/zstd.js';

async function loadLibrary(): Promise<Compressors> {
  const { compressors } = await import('hyparquet-compressors');
  return compressors;
}

/** Node's own decompressors are faster than the library's, and its gzip checks the checksum. */
async function loadZlib(): Promise<Compressors> {
  if (!platform.readWhole) return loadLibrary();
  const { brotliDecompressSync, gunzipSync } = await import('node:zlib');
  return {
    GZIP: (input, length) => new Uint8Array(gunzipSync(input, { maxOutputLength: length || 1 })),
    BROTLI: (input, length) => new Uint8Array(brotliDecompressSync(input, { maxOutputLength: length || 1 })),
  };
}

const SNAPPY: Compressors['SNAPPY'] = (input, length) => unsnap(input, new Uint8Array(length));

/** The decompressors for a file's codecs. They refuse a page that is too large. */
export async function boundedCodecs(name: string, used: readonly string[]): Promise<Compressors> {
  const { LZ4, LZ4_RAW } = used.some((codec) => codec.startsWith('LZ4')) ? await loadLibrary() : ({} as Compressors);
  const { GZIP, BROTLI } = used.includes('GZIP') || used.includes('BROTLI') ? await loadZlib() : ({} as Compressors);
  const ZSTD = used.includes('ZSTD') ? await loadZstd() : undefined;
  return Object.fromEntries(
    Object.entries({
      SNAPPY,
      ...(GZIP && { GZIP, BROTLI }),
      ...(LZ4 && { LZ4, LZ4_RAW }),
      ...(ZSTD && { ZSTD }),
    } as Required<Compressors>).map(([codec, unpack]) => [
      codec,
      (input: Uint8Array, length: number): Uint8Array => {
        checkBlock(name, length);
        return unpack(input, length);
      },
    ]),
  );
}
