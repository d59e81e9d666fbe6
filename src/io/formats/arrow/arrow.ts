/** Arrow IPC, as a file (Feather) or as a stream. Flechette decodes it, and is given one record batch at a time. */
import { CompressionType, type DataType, Precision, setCompressionCodec, Type, tableFromIPC } from '@uwdata/flechette';
import type { ByteSource } from '../../bytes.js';
import { checkBlock } from '../../limits.js';
import type { ColumnType } from '../../table.js';
import type { Block, Schema } from '../columnar/blocks.js';
import { toListColumn } from '../columnar/list-column.js';
import { unpackLz4 } from '../compression/lz4.js';
import { loadZstd } from '../compression/zstd.js';
import { messages, RECORD_BATCH } from './messages.js';

/** The type of a list's elements. Undefined for any other type. */
function elementOf(type: DataType): DataType | undefined {
  const { typeId } = type;
  const isList = [Type.List, Type.LargeList, Type.FixedSizeList, Type.ListView, Type.LargeListView].some(
    (id) => id === typeId,
  );
  return isList && 'children' in type ? type.children[0].type : undefined;
}

function typeOf(type: DataType): ColumnType {
  const element = elementOf(type);
  if (element) return ['number', 'integer'].includes(typeOf(element)) ? 'vector' : 'text';
  if (type.typeId === Type.Dictionary) return typeOf(type.dictionary);
  if (type.typeId === Type.Int) return 'integer';
  if (type.typeId === Type.Float || type.typeId === Type.Decimal) return 'number';
  if (type.typeId === Type.Date || type.typeId === Type.Timestamp) return 'date';
  return type.typeId === Type.Bool ? 'boolean' : 'text';
}

async function installCodecs(name: string): Promise<void> {
  const codecs = [
    [CompressionType.LZ4_FRAME, unpackLz4],
    [CompressionType.ZSTD, await loadZstd()],
  ] as const;
  for (const [type, unpack] of codecs) {
    setCompressionCodec(type, {
      encode: (plain) => plain,
      decode(packed: Uint8Array, length: number): Uint8Array {
        checkBlock(name, length);
        return unpack(packed, length);
      },
    });
  }
}

export async function* decode(
  source: ByteSource,
  wanted: readonly number[] | undefined,
): AsyncIterable<Schema | Block> {
  await installCodecs(source.name);
  /** The schema, and the dictionaries so far. */
  const context: Uint8Array[] = [];
  for await (const { kind, bytes } of messages(source)) {
    if (kind === RECORD_BATCH) {
      const { children, numRows: rows } = tableFromIPC([...context, bytes], { useDate: true, useBigInt: true });
      checkBlock(source.name, 8 * rows);
      const columns = children.map((column, col) => {
        if (wanted?.includes(col) === false) return undefined;
        const cells = column.toArray();
        const element = elementOf(column.type);
        const isF32 = element?.typeId === Type.Float && element.precision !== Precision.DOUBLE;
        return typeOf(column.type) === 'vector' ? toListColumn(cells, isF32) : cells;
      });
      yield { rows, columns };
    } else if (context.push(bytes) === 1) {
      const { fields } = tableFromIPC(context).schema;
      yield { header: fields.map((field) => field.name), types: fields.map(({ type }) => typeOf(type)) };
    }
  }
}
