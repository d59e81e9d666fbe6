import {
  type AsyncBuffer,
  type ColumnMetaData,
  type Compressors,
  type DecodedArray,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
  type SchemaTree,
} from 'hyparquet';
import { platform } from '#platform';
import { type ByteSource, slice } from '../../bytes.js';
import { checkBlock } from '../../limits.js';
import type { ColumnType, Piece } from '../../table.js';
import type { Block, Schema } from '../columnar/blocks.js';
import { toListColumn } from '../columnar/list-column.js';
import { unsnap } from '../compression/snappy.js';
import { loadZstd } from '../compression/zstd.js';
import { readLists } from './lists.js';
import { verifyPages } from './pages.js';

/** The way from a column down to its elements, if it is a list that holds no lists or records. */
function listPath(column: SchemaTree): SchemaTree[] | undefined {
  const path = [column];
  while (path[path.length - 1].children.length === 1) path.push(path[path.length - 1].children[0]);
  const { element } = column;
  const isList = element.converted_type === 'LIST' || element.logical_type?.type === 'LIST' || path.length === 1;
  const repeats = path.filter((step) => step.element.repetition_type === 'REPEATED').length;
  return isList && repeats === 1 && path.length <= 3 && path[path.length - 1].children.length === 0 ? path : undefined;
}

function plainTypeOf({ element }: SchemaTree): ColumnType {
  const meaning = `${element.logical_type?.type ?? ''} ${element.converted_type ?? ''}`;
  if (/DATE|TIMESTAMP/.test(meaning) || element.type === 'INT96') return 'date';
  if (/DECIMAL|FLOAT16/.test(meaning) || element.type === 'FLOAT' || element.type === 'DOUBLE') return 'number';
  if (element.type === 'BOOLEAN') return 'boolean';
  return (element.type === 'INT32' || element.type === 'INT64') && !meaning.includes('TIME') ? 'integer' : 'text';
}

function typeOf(column: SchemaTree): ColumnType {
  const element = listPath(column)?.at(-1);
  if (element) return ['number', 'integer'].includes(plainTypeOf(element)) ? 'vector' : 'text';
  return column.children.length > 0 ? 'text' : plainTypeOf(column);
}

function isFloat(column: SchemaTree): boolean {
  return ['FLOAT', 'DOUBLE'].includes(listPath(column)?.at(-1)?.element.type ?? '');
}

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
async function boundedCodecs(name: string, used: readonly string[]): Promise<Compressors> {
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

/** Turns a list of numbers into a typed array, which passes to the main thread far quicker. */
function packed(cells: DecodedArray): DecodedArray {
  return Array.isArray(cells) && cells.every((cell) => typeof cell === 'number') ? new Float64Array(cells) : cells;
}

/** Decodes the wanted columns, a row group at a time. The largest column of lists comes in smaller blocks. */
export async function* decode(
  bytes: ByteSource,
  wanted: readonly number[] | undefined,
  piece?: Piece,
): AsyncIterable<Schema | Block> {
  const { name, size } = bytes;
  const file: AsyncBuffer = {
    byteLength: size,
    slice: async (start, end = size) => (await slice(bytes, start, Math.min(end, size))).buffer,
  };
  const metadata = await parquetMetadataAsync(file);
  const root = parquetSchema(metadata);
  const fields = root.children;
  const header = fields.map(({ element }) => element.name);
  const types = fields.map(typeOf);
  const groups = metadata.row_groups.map((group) => ({
    rows: Number(group.num_rows),
    bytes: group.columns.reduce((total, own) => total + Number(own.meta_data?.total_compressed_size ?? 0), 0),
  }));
  yield { header, types, groups };

  const compressors = await boundedCodecs(
    name,
    metadata.row_groups.flatMap(({ columns }) => columns.map((own) => own.meta_data?.codec ?? '')),
  );
  const read = wanted ?? [...header.keys()];
  const scan = await parquetScan({ file, metadata, compressors });
  let rowEnd = 0;
  for (const [at, group] of metadata.row_groups.entries()) {
    const rowStart = rowEnd;
    const rows = Number(group.num_rows);
    rowEnd += rows;
    if (rows === 0 || (piece && (at < piece.from || at >= piece.to))) continue;
    checkBlock(name, 8 * rows * read.length);
    const chunks = new Map(header.map((column): [string, ColumnMetaData[]] => [column, []]));
    for (const { meta_data: chunk } of group.columns) if (chunk) chunks.get(chunk.path_in_schema[0])?.push(chunk);
    const chunksOf = (col: number): ColumnMetaData[] => chunks.get(header[col]) ?? [];
    const [streamed] = read
      .filter((col) => isFloat(fields[col]))
      .sort((a, b) => Number(chunksOf(b)[0].num_values - chunksOf(a)[0].num_values));
    const whole: (DecodedArray | undefined)[] = new Array(header.length);
    for (const col of read.filter((own) => own !== streamed)) {
      for (const chunk of chunksOf(col)) await verifyPages(bytes, chunk);
      whole[col] = packed(await scan.readColumn({ rowStart, rowEnd, column: header[col] }));
    }
    const columnsOf = (part: (cells: DecodedArray) => DecodedArray): Block['columns'] =>
      whole.map((cells, col) => cells && (types[col] === 'vector' ? toListColumn(part(cells), false) : part(cells)));
    if (streamed === undefined) {
      yield { rows, columns: columnsOf((cells) => cells) };
      continue;
    }
    let first = 0;
    for await (const lists of readLists(
      bytes,
      chunksOf(streamed)[0],
      [root, ...(listPath(fields[streamed]) ?? [])],
      compressors,
    )) {
      const last = first + lists.nulls.length;
      yield { rows: last - first, columns: columnsOf((cells) => cells.slice(first, last)).with(streamed, lists) };
      first = last;
    }
    if (first !== rows) throw new Error('its columns differ in length');
  }
}
