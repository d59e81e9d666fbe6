/** The pages of a Parquet column chunk, one at a time. Hyparquet neither streams them nor verifies checksums. */
import crc32 from 'crc-32';
import type { ColumnMetaData } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { type ByteSource, checkRange, slice, viewOf } from '../../bytes.js';

export type PageHeader = ReturnType<typeof parquetHeader>;

/** The bytes that are read for a page's header at first. One with long statistics takes more. */
const HEADER_BYTES = 2 ** 12;

function extentOf(chunk: ColumnMetaData): [number, number] {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  return [start, start + Number(chunk.total_compressed_size)];
}

/** The header at a place, and where its page begins. */
async function headerAt(bytes: ByteSource, at: number, end: number): Promise<[PageHeader, number]> {
  for (let size = HEADER_BYTES; ; size *= 16) {
    const reader = { view: viewOf(await slice(bytes, at, Math.min(end, at + size))), offset: 0 };
    const isAll = at + size >= end;
    try {
      const header = parquetHeader(reader);
      if (reader.offset < size || isAll) return [header, at + reader.offset];
    } catch (error) {
      if (isAll) throw error;
    }
  }
}

/** The pages as they are stored. Each overwrites the one before. */
export async function* pagesOf(bytes: ByteSource, chunk: ColumnMetaData): AsyncIterable<[PageHeader, Uint8Array]> {
  let [at, end] = extentOf(chunk);
  let room = new Uint8Array(0);
  while (at < end) {
    const [header, start] = await headerAt(bytes, at, end);
    at = start + header.compressed_page_size;
    checkRange(bytes, start, at);
    if (room.length < at - start) room = new Uint8Array(Math.ceil(1.1 * (at - start)));
    const page = room.subarray(0, at - start);
    await bytes.read(start, page);
    if (header.crc !== undefined && header.crc !== crc32.buf(page))
      throw new Error(`a page of ${chunk.path_in_schema[0]} fails its checksum`);
    yield [header, page];
  }
}

/** Verifies the checksums of a chunk's pages, if its first page has one. */
export async function verifyPages(bytes: ByteSource, chunk: ColumnMetaData): Promise<void> {
  const [start, end] = extentOf(chunk);
  if (start < end && (await headerAt(bytes, start, end))[0].crc !== undefined)
    for await (const _ of pagesOf(bytes, chunk));
}
