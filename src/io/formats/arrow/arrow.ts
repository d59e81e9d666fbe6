/** Arrow IPC, as a file (Feather) or as a stream. Flechette decodes it, and is given a few record batches at a time. */
import { CompressionType, setCompressionCodec, tableFromIPC } from '@uwdata/flechette';
import { sum } from '../../../math/arrays.js';
import type { ByteSource } from '../../bytes.js';
import { checkBlock } from '../../limits.js';
import { convert } from '../../stored-type.js';
import type { Block, Schema } from '../columnar/blocks.js';
import { elementArray, toListColumn } from '../columnar/list-column.js';
import { unpackLz4 } from '../compression/lz4.js';
import { loadZstd } from '../compression/zstd.js';
import { dictionaryOf, messages, RECORD_BATCH } from './messages.js';
import { type ArrowColumn, readSchema } from './schema.js';

const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
/** Each call of the library decodes all dictionaries anew. So it gets so many times their bytes, up to a limit. */
const BATCHES = { perDictionary: 16, mostBytes: 2 ** 26 };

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

function storedCells(cells: ArrayLike<unknown>, { field, toStored }: ArrowColumn): Block['columns'][number] {
  const Values = elementArray(field.type);
  if (Values) return toListColumn(cells, Values);
  return toStored ? Array.from(cells, (cell) => convert(toStored, cell)) : cells;
}

export async function* decode(
  source: ByteSource,
  wanted: readonly number[] | undefined,
): AsyncIterable<Schema | Block> {
  await installCodecs(source.name);
  let schema: { bytes: Uint8Array; columns: ArrowColumn[] } | undefined;
  /** The messages of each dictionary in use, by its ID. */
  const dictionaries = new Map<bigint, Uint8Array[]>();
  const batches: Uint8Array[] = [];
  const bytesIn = (parts: readonly Uint8Array[]): number => sum(parts.map(({ length }) => length));
  function* flush(): Iterable<Block> {
    if (!schema || batches.length === 0) return;
    const { children, numRows: rows } = tableFromIPC(
      [schema.bytes, ...[...dictionaries.values()].flat(), ...batches.splice(0)],
      EXACT,
    );
    checkBlock(source.name, 8 * rows);
    yield {
      rows,
      columns: schema.columns.map((own, col) =>
        wanted?.includes(col) === false ? undefined : storedCells(children[col].toArray(), own),
      ),
    };
  }
  let room = 0;
  for await (const { kind, bytes } of messages(source)) {
    if (!schema) {
      const { columns, metadata } = readSchema(bytes);
      schema = { bytes, columns };
      yield { fields: columns.map(({ field }) => field), metadata };
    } else if (kind === RECORD_BATCH) {
      if (batches.push(bytes) === 1)
        room = Math.min(BATCHES.mostBytes, BATCHES.perDictionary * bytesIn([...dictionaries.values()].flat()));
      room -= bytes.length;
      if (room <= 0) yield* flush();
    } else {
      const { id, isDelta } = dictionaryOf(bytes);
      // The batches so far may need the dictionary that this one replaces.
      if (!isDelta) yield* flush();
      dictionaries.set(id, [...((isDelta && dictionaries.get(id)) || []), bytes]);
    }
  }
  yield* flush();
}
