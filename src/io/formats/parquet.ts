import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import {
  type AsyncBuffer,
  type Compressors,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
  type SchemaTree,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { type ByteSource, slice } from '../bytes.js';
import { checkBlock } from '../limits.js';
import type { ColumnType } from '../table.js';
import type { Block, Schema } from './columnar.js';

/** The decompressors. Node's own are faster than the library's, and gzip's checks its checksum. */
const CODECS: Compressors = {
  ...compressors,
  GZIP: (input, length) => new Uint8Array(gunzipSync(input, { maxOutputLength: length || 1 })),
  BROTLI: (input, length) => new Uint8Array(brotliDecompressSync(input, { maxOutputLength: length || 1 })),
};

function typeOf({ element, children }: SchemaTree): ColumnType {
  const meaning = `${element.logical_type?.type ?? ''} ${element.converted_type ?? ''}`;
  if (children.length > 0 || element.repetition_type === 'REPEATED') return 'text';
  if (/DATE|TIMESTAMP/.test(meaning) || element.type === 'INT96') return 'date';
  if (/DECIMAL|FLOAT16/.test(meaning) || element.type === 'FLOAT' || element.type === 'DOUBLE') return 'number';
  if (element.type === 'BOOLEAN') return 'boolean';
  return (element.type === 'INT32' || element.type === 'INT64') && !meaning.includes('TIME') ? 'integer' : 'text';
}

/** A row group at a time, and only the wanted columns of it. */
export async function* decode(bytes: ByteSource, wanted: readonly number[] | undefined): AsyncIterable<Schema | Block> {
  const { name, size } = bytes;
  const file: AsyncBuffer = {
    byteLength: size,
    slice: async (start, end = size) => (await slice(bytes, start, Math.min(end, size))).buffer,
  };
  const metadata = await parquetMetadataAsync(file);
  const fields = parquetSchema(metadata).children;
  const header = fields.map(({ element }) => element.name);
  yield { header, types: fields.map(typeOf) };

  const bounded: Compressors = Object.fromEntries(
    Object.entries(CODECS).map(([codec, unpack]) => [
      codec,
      (input: Uint8Array, length: number): Uint8Array => {
        checkBlock(name, length);
        return unpack(input, length);
      },
    ]),
  );
  const read = wanted ?? [...header.keys()];
  const scan = await parquetScan({ file, metadata, compressors: bounded });
  for (const range of scan.ranges) {
    const rows = range.rowEnd - range.rowStart;
    checkBlock(name, 8 * rows * read.length);
    const columns: Block['columns'] = new Array(header.length);
    for (const col of read) columns[col] = await scan.readColumn({ ...range, column: header[col] });
    yield { rows, columns };
  }
}
