import {
  type AsyncBuffer,
  type ColumnMetaData,
  type DecodedArray,
  type FileMetaData,
  parquetMetadataAsync,
  parquetScan,
  parquetSchema,
  type SchemaTree,
} from 'hyparquet';
import { type ByteSource, slice } from '../../bytes.js';
import { checkBlock } from '../../limits.js';
import { convert, type Field } from '../../stored-type.js';
import type { Piece } from '../../table.js';
import type { Block, Schema } from '../columnar/blocks.js';
import { elementArray, type ListColumn, splitLists } from '../columnar/list-column.js';
import { shapeColumns } from '../columnar/metadata.js';
import { boundedCodecs } from './codecs.js';
import { readLists } from './lists.js';
import { verifyPages } from './pages.js';
import { bareElement, columnOf, type ParquetColumn, refinedType } from './schema.js';

const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true });
/** What keeps the library from changing text, and the oldest kind of timestamp. */
const PARSERS = {
  stringFromBytes: (bytes: Uint8Array): string => bytes && UTF8.decode(bytes),
  timestampFromNanoseconds: (ticks: bigint): bigint => ticks,
};

/** The fields of the Arrow schema that pyarrow, Polars and R add to a file. One that cannot be read is passed over. */
async function arrowFields(encoded: string | undefined): Promise<Field[]> {
  if (!encoded) return [];
  const { readSchema } = await import('../arrow/schema.js');
  try {
    return readSchema(Uint8Array.from(atob(encoded), (byte) => byte.charCodeAt(0))).columns.map(({ field }) => field);
  } catch {
    return [];
  }
}

async function schemaOf(file: FileMetaData, columns: readonly ParquetColumn[]): Promise<Schema> {
  const { 'ARROW:schema': encoded, ...metadata } = Object.fromEntries(
    file.key_value_metadata?.map(({ key, value }) => [key, value]) ?? [],
  );
  const arrow = await arrowFields(encoded);
  const shapes = shapeColumns(metadata);
  const fields = columns.map(({ field }, col): Field => {
    const known = arrow.length === columns.length && arrow[col].name === field.name ? arrow[col] : undefined;
    const type = refinedType(
      field.type,
      shapes.includes(field.name) ? { kind: 'bytes', length: 0, holds: 'shape' } : known?.type,
    );
    return { ...field, type, annotations: { ...known?.annotations, ...field.annotations } };
  });
  const groups = file.row_groups.map((group) => ({
    rows: Number(group.num_rows),
    bytes: group.columns.reduce((total, own) => total + Number(own.meta_data?.total_compressed_size ?? 0), 0),
  }));
  return { fields, metadata, groups };
}

/** The way from the root down to the elements of a list. */
function pathTo(root: SchemaTree, col: number): SchemaTree[] {
  const path = [root, root.children[col]];
  while (path[path.length - 1].children.length > 0) path.push(path[path.length - 1].children[0]);
  return path;
}

/** A column in its stored form. Numbers go into a typed array, which passes to the main thread far quicker. */
function storedCells(bare: DecodedArray, { toStored }: ParquetColumn): DecodedArray {
  const cells = toStored ? Array.from(bare as ArrayLike<unknown>, (cell) => convert(toStored, cell)) : bare;
  return Array.isArray(cells) && cells.every((cell) => typeof cell === 'number') ? new Float64Array(cells) : cells;
}

/** Blocks of the same rows from several columns of lists, whose own blocks may end anywhere. */
async function* inStep(sources: readonly AsyncIterable<ListColumn>[]): AsyncIterable<ListColumn[]> {
  const readers = sources.map((source) => source[Symbol.asyncIterator]());
  const held: (ListColumn | undefined)[] = [];
  for (;;) {
    for (const [at, reader] of readers.entries()) if (!held[at]?.nulls.length) held[at] = (await reader.next()).value;
    const rows = Math.min(...held.map((column) => column?.nulls.length ?? 0));
    if (rows === 0) return;
    const parts = held.map((column) => splitLists(column as ListColumn, rows));
    for (const [at, [, rest]] of parts.entries()) held[at] = rest;
    yield parts.map(([head]) => head);
  }
}

/** Decodes the wanted columns, a row group at a time. With columns of lists of numbers, it comes in smaller blocks. */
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
  const metadata = await parquetMetadataAsync(file, { geoparquet: false });
  const root = parquetSchema(metadata);
  const columns = root.children.map(columnOf);
  const schema = await schemaOf(metadata, columns);
  const { fields } = schema;
  yield schema;

  const compressors = await boundedCodecs(
    name,
    metadata.row_groups.flatMap((group) => group.columns.map((own) => own.meta_data?.codec ?? '')),
  );
  const read = wanted ?? [...fields.keys()];
  const streamed = read.filter((col) => elementArray(fields[col].type));
  const bare = { ...metadata, schema: metadata.schema.map(bareElement) };
  const scan = await parquetScan({ file, metadata: bare, compressors, utf8: false, parsers: PARSERS });
  let rowEnd = 0;
  for (const [at, group] of metadata.row_groups.entries()) {
    const rowStart = rowEnd;
    const rows = Number(group.num_rows);
    rowEnd += rows;
    if (rows === 0 || (piece && (at < piece.from || at >= piece.to))) continue;
    checkBlock(name, 8 * rows * read.length);
    const chunks = new Map(fields.map((field): [string, ColumnMetaData[]] => [field.name, []]));
    for (const { meta_data: chunk } of group.columns) if (chunk) chunks.get(chunk.path_in_schema[0])?.push(chunk);
    const chunksOf = (col: number): ColumnMetaData[] => chunks.get(fields[col].name) ?? [];
    const whole: (DecodedArray | undefined)[] = new Array(fields.length);
    for (const col of read.filter((own) => !streamed.includes(own))) {
      for (const chunk of chunksOf(col)) await verifyPages(bytes, chunk);
      whole[col] = storedCells(await scan.readColumn({ rowStart, rowEnd, column: fields[col].name }), columns[col]);
    }
    if (streamed.length === 0) {
      yield { rows, columns: whole };
      continue;
    }
    let first = 0;
    for await (const lists of inStep(
      streamed.map((col) => readLists(bytes, chunksOf(col)[0], pathTo(root, col), fields[col].type, compressors)),
    )) {
      const last = first + lists[0].nulls.length;
      const own: Block['columns'] = whole.map((cells) => cells?.slice(first, last));
      for (const [index, col] of streamed.entries()) own[col] = lists[index];
      yield { rows: last - first, columns: own };
      first = last;
    }
    if (first !== rows) throw new Error('its columns differ in length');
  }
}
