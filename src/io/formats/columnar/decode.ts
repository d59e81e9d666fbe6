import type { ByteSource } from '../../bytes.js';
import type { Piece } from '../../table.js';
import type { Block, ColumnarFormat, Schema } from './blocks.js';

/** Decodes a file on this thread: its schema, and then its blocks. Each format's library loads when it is needed. */
export async function* decodeHere(
  bytes: ByteSource,
  format: ColumnarFormat,
  wanted?: readonly number[],
  piece?: Piece,
): AsyncIterable<Schema | Block> {
  const { decode } = await (format === 'Parquet' ? import('../parquet/parquet.js') : import('../arrow/arrow.js'));
  yield* decode(bytes, wanted, piece);
}
