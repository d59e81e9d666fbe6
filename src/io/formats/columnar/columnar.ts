/** Parquet and Arrow files as tables. */

import { platform } from '#platform';
import { damaged } from '../../../errors.js';
import type { ByteSource } from '../../bytes.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { type Conversion, columnTypeOf, convert } from '../../stored-type.js';
import { type Batch, heading, type Piece, type Table } from '../../table.js';
import type { Block, ColumnarFormat, Schema } from './blocks.js';
import { decodeHere } from './decode.js';
import { evenLists, listAt } from './list-column.js';
import { declaredColumns } from './metadata.js';
import { readableConversion } from './readable.js';

const BATCH_CELLS = 2 ** 17;

/** Node decodes on a thread that it can stop. A page must be able to stop the worker that it reads files in. */
async function* decode(...request: Parameters<typeof decodeHere>): AsyncIterable<Schema | Block> {
  if (platform.readWhole) {
    const { decodeOnThread } = await import('./decoder-thread.js');
    return yield* decodeOnThread(...request);
  }
  try {
    yield* decodeHere(...request);
  } catch (error) {
    throw damaged(request[0].name, request[1], error);
  }
}

/** Some rows of a block. `before` is the number of the file's rows before them. */
function batchOf(
  { columns }: Block,
  readable: readonly Conversion[],
  first: number,
  rows: number,
  before: number,
): Batch {
  const stored = (row: number, col: number): unknown => {
    const column = columns[col];
    return column && 'offsets' in column ? listAt(column, first + row) : column?.[first + row];
  };
  return {
    rows,
    stored,
    cell: (row, col) => convert(readable[col], stored(row, col)),
    column(col: number): ArrayLike<unknown> | undefined {
      const column = readable[col] ? undefined : columns[col];
      if (Array.isArray(column)) return column.slice(first, first + rows);
      return ArrayBuffer.isView(column) ? (column as Float64Array).subarray(first, first + rows) : undefined;
    },
    vectors(col: number, length: number): Float32Array | Float64Array | undefined {
      const column = columns[col];
      return column && 'offsets' in column ? evenLists(column, first, first + rows, length) : undefined;
    },
    place: (row) => `Row ${before + row + 1}`,
  };
}

/** Joins consecutive row groups into pieces of about so many bytes. */
function joinGroups(groups: NonNullable<Schema['groups']>, size: number): Piece[] {
  const pieces: Piece[] = [];
  let before = 0;
  for (const [at, { rows, bytes }] of groups.entries()) {
    const last = pieces.at(-1);
    if (last && last.bytes + bytes / 2 < size) Object.assign(last, { to: at + 1, bytes: last.bytes + bytes });
    else pieces.push({ from: at, to: at + 1, before, bytes });
    before += rows;
  }
  return pieces;
}

export async function openColumnar(bytes: ByteSource, format: ColumnarFormat): Promise<Table> {
  let readable: Conversion[] = [];
  async function* batches(wanted?: readonly number[], piece?: Piece): AsyncIterable<Batch> {
    let before = piece?.before ?? 0;
    for await (const block of decode(bytes, format, wanted, piece)) {
      if (!('rows' in block)) continue;
      if (block.columns.some((column) => column && ('offsets' in column ? column.nulls : column).length !== block.rows))
        throw damaged(bytes.name, format, 'its columns differ in length');
      const step = Math.ceil(BATCH_CELLS / Math.max(1, block.columns.length));
      for (let first = 0; first < block.rows; first += step)
        yield batchOf(block, readable, first, Math.min(step, block.rows - first), before + first);
      before += block.rows;
    }
  }
  for await (const schema of decode(bytes, format)) {
    if (!('fields' in schema)) break;
    const { groups, ...storage } = schema;
    const { fields } = storage;
    readable = fields.map(({ type }) => readableConversion(type));
    const declared = declaredColumns(storage);
    const [shapes] = [...declared].find(([, reason]) => reason === 'shapes') ?? [];
    const table: Table = {
      ...heading(
        bytes.name,
        fields.map(({ name }) => name),
      ),
      types: fields.map(({ type }) => columnTypeOf(type)),
      storage,
      declared,
      geometry: shapes === undefined ? undefined : { col: shapes, id: -1, derived: 0, members: {} },
      numberFormat: PLAIN_NUMBER_FORMAT,
      warnings: [],
      batches,
    };
    const open = (piece: Piece): Table => ({ ...table, batches: (wanted) => batches(wanted, piece) });
    return { ...table, pieces: groups && { cut: async (size) => joinGroups(groups, size), open } };
  }
  throw damaged(bytes.name, format, 'it has no schema');
}
