/** Arrow IPC, as a file (Feather) or as a stream. Flechette decodes it, and is given one record batch at a time. */
import { CompressionType, type DataType, setCompressionCodec, Type, tableFromIPC } from '@uwdata/flechette';
import { decompressZstd } from 'hyparquet-compressors';
import lz4 from 'lz4js';
import { type ByteSource, slice } from '../bytes.js';
import { checkBlock } from '../limits.js';
import type { ColumnType } from '../table.js';
import type { Block, Schema } from './columnar.js';

const MAGIC = 'ARROW1';
const RECORD_BATCH = 3;

function typeOf(type: DataType): ColumnType {
  if (type.typeId === Type.Dictionary) return typeOf(type.dictionary);
  if (type.typeId === Type.Int) return 'integer';
  if (type.typeId === Type.Float || type.typeId === Type.Decimal) return 'number';
  if (type.typeId === Type.Date || type.typeId === Type.Timestamp) return 'date';
  return type.typeId === Type.Bool ? 'boolean' : 'text';
}

/** The kind of a message, and the length of its body: fields 1 and 3 of the FlatBuffers table in its head. */
function describe(head: Buffer): { kind: number; bodyBytes: number } {
  const table = head.readInt32LE(0);
  const fields = table - head.readInt32LE(table);
  const offset = (field: number): number =>
    4 + 2 * field < head.readUInt16LE(fields) ? head.readUInt16LE(fields + 4 + 2 * field) : 0;
  return {
    kind: offset(1) && head[table + offset(1)],
    bodyBytes: offset(3) && Number(head.readBigInt64LE(table + offset(3))),
  };
}

async function* messages(bytes: ByteSource): AsyncIterable<{ kind: number; message: Uint8Array }> {
  let [at, end] = [0, bytes.size];
  if ((await slice(bytes, 0, 6)).toString() === MAGIC) {
    const tail = await slice(bytes, end - 10, end);
    if (tail.toString('latin1', 4) !== MAGIC) throw new Error('its end is missing');
    [at, end] = [8, end - 10 - tail.readInt32LE(0)];
  }
  while (at < end) {
    const marked = (await slice(bytes, at, at + 4)).readInt32LE(0) === -1;
    const headAt = at + (marked ? 8 : 4);
    const headBytes = (await slice(bytes, headAt - 4, headAt)).readInt32LE(0);
    if (headBytes === 0) return;
    const { kind, bodyBytes } = describe(await slice(bytes, headAt, headAt + headBytes));
    checkBlock(bytes.name, bodyBytes);
    if (bodyBytes < 0) throw new Error('a length is negative');
    const next = headAt + headBytes + bodyBytes;
    yield { kind, message: new Uint8Array((await slice(bytes, at, next)).buffer) };
    at = next;
  }
}

function installCodecs(name: string): void {
  const codec = (
    unpack: (packed: Uint8Array, length: number) => Uint8Array,
  ): Parameters<typeof setCompressionCodec>[1] => ({
    encode: (plain) => plain,
    decode(packed: Uint8Array, length: number): Uint8Array {
      checkBlock(name, length);
      return unpack(packed, length);
    },
  });
  setCompressionCodec(
    CompressionType.LZ4_FRAME,
    codec((packed, length) => Uint8Array.from(lz4.decompress(packed, length))),
  );
  setCompressionCodec(
    CompressionType.ZSTD,
    codec((packed) => decompressZstd(packed)),
  );
}

export async function* decode(bytes: ByteSource, wanted: readonly number[] | undefined): AsyncIterable<Schema | Block> {
  installCodecs(bytes.name);
  /** The schema, and the dictionaries so far. */
  const context: Uint8Array[] = [];
  for await (const { kind, message } of messages(bytes)) {
    if (kind === RECORD_BATCH) {
      const { children, numRows: rows } = tableFromIPC([...context, message], { useDate: true, useBigInt: true });
      checkBlock(bytes.name, 8 * rows);
      const columns = children.map((column, col) => (wanted?.includes(col) === false ? undefined : column.toArray()));
      yield { rows, columns: columns as Block['columns'] };
    } else if (context.push(message) === 1) {
      const { fields } = tableFromIPC(context).schema;
      yield { header: fields.map((field) => field.name), types: fields.map(({ type }) => typeOf(type)) };
    }
  }
}
