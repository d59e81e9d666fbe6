/** NumPy's .npy. Libraries read it whole, so it is read here, a range of rows at a time. */

import { readAhead } from '../../../data/sources/store.js';
import { damaged, InputError } from '../../../errors.js';
import { type ByteSource, latin1, slice, viewOf } from '../../bytes.js';
import { PLAIN_NUMBER_FORMAT } from '../../cell.js';
import { columnTypeOf, fieldOf, type StoredType } from '../../stored-type.js';
import { type Batch, heading, type Piece, type Table } from '../../table.js';
import { fromHalf, type NumberLayout, swapBytes, TYPES } from '../common/number-types.js';

const BATCH_CELLS = 2 ** 19;

interface Header extends NumberLayout {
  /** Whether the first index runs fastest. */
  byColumn: boolean;
  shape: number[];
}

async function readHeader(bytes: ByteSource): Promise<Header> {
  const { name } = bytes;
  const lead = await slice(bytes, 0, 12);
  const [from, length] = lead[6] === 1 ? [10, viewOf(lead).getUint16(8, true)] : [12, viewOf(lead).getUint32(8, true)];
  if (lead[6] < 1 || lead[6] > 3) throw new Error(`its version is ${lead[6]}`);
  const text = latin1(await slice(bytes, from, from + Math.min(length, 2 ** 16))).replaceAll('"', "'");
  const shape = /'shape':\s*\(([\d,\sL]*)\)/.exec(text)?.[1].match(/\d+/g)?.map(Number);
  const byColumn = /'fortran_order':\s*(True|False)/.exec(text)?.[1];
  if (!text.includes("'descr'") || !text.includes("'shape'") || !byColumn) throw new Error('its header cannot be read');
  const [, order, type = 'records'] = /'descr':\s*'([<>|=]?)([^']*)'/.exec(text) ?? [];
  if (!Object.hasOwn(TYPES, type))
    throw new InputError('unsupported-file', `${name} holds the type ${type}. Save it as plain floats or integers.`);
  const count = shape?.reduce((product, side) => product * side);
  if (!shape || count === undefined)
    throw new InputError('unsupported-file', `${name} has the shape (). Reshape it to rows × features.`);
  if (count === 0) throw new InputError('no-rows', `${name} is empty.`);
  const needed = from + length + count * Number(type[1]);
  if (bytes.size < needed) throw new Error(`it has ${bytes.size} bytes, and its shape needs ${needed}`);
  return { type, bigEndian: order === '>', byColumn: byColumn === 'True', shape, start: from + length };
}

export function npyHeader(bytes: ByteSource): Promise<Header> {
  return readHeader(bytes).catch((error) => Promise.reject(damaged(bytes.name, 'NumPy', error)));
}

export async function openNpy(bytes: ByteSource): Promise<Table> {
  const header = await npyHeader(bytes);
  const { shape, type } = header;
  if (shape.length > 2)
    throw new InputError(
      'unsupported-file',
      `${bytes.name} has the shape (${shape.join(', ')}). Reshape it to rows × features.`,
    );
  const [total, cols = 1] = shape;
  const rowBytes = cols * Number(type[1]);
  async function cut(size: number): Promise<Piece[]> {
    const count = Math.min(total, Math.ceil((total * rowBytes) / size));
    return Array.from({ length: count }, (_, at) => {
      const [from, to] = [at, at + 1].map((end) => Math.floor((end * total) / count));
      return { from, to, before: from, bytes: (to - from) * rowBytes };
    });
  }
  return {
    ...rowsOf(bytes, header, 0, total),
    pieces: { cut, open: ({ from, to }) => rowsOf(bytes, header, from, Math.min(to, total)) },
  };
}

/** The table of an array's rows from `from` up to `to`. */
function rowsOf(
  bytes: ByteSource,
  { type, bigEndian, byColumn, shape, start }: Header,
  from: number,
  to: number,
): Table {
  const [total, cols = 1] = shape;
  const table = heading(bytes.name, cols);
  const size = Number(type[1]);
  const bits = 8 * size;
  const stored: StoredType =
    type === 'b1'
      ? { kind: 'boolean' }
      : type[0] === 'f'
        ? { kind: 'float', bits }
        : { kind: 'integer', bits, isSigned: type[0] === 'i' };
  const step = Math.min(to - from, Math.ceil(BATCH_CELLS / cols));

  const load = async (first: number, buffer: ArrayBuffer, converted: Float64Array): Promise<Batch> => {
    const rows = Math.min(step, to - first);
    const values = new TYPES[type](buffer, 0, rows * cols);
    const raw = new Uint8Array(buffer, 0, values.byteLength);
    const column = (col: number): Promise<void> =>
      bytes.read(start + (col * total + first) * size, raw.subarray(col * rows * size, (col + 1) * rows * size));
    await (byColumn
      ? Promise.all(table.columns.map((_, col) => column(col)))
      : bytes.read(start + first * cols * size, raw));
    if (bigEndian) swapBytes(raw, size);
    const isReady = !byColumn && (values instanceof Float32Array || values instanceof Float64Array);
    const numbers = isReady ? values : converted.subarray(0, rows * cols);
    for (let row = 0; row < rows && !isReady; row++) {
      for (let col = 0; col < cols; col++) {
        const value = Number(values[byColumn ? col * rows + row : row * cols + col]);
        numbers[row * cols + col] = type === 'f2' ? fromHalf(value) : value;
      }
    }
    const cell = (row: number, col: number): unknown => {
      if (type === 'b1') return numbers[row * cols + col] > 0;
      return /[iu]8/.test(type) ? values[byColumn ? col * rows + row : row * cols + col] : numbers[row * cols + col];
    };
    return { rows, numbers, cell, stored: cell, place: (row) => `Row ${first + row + 1}` };
  };
  function batches(): AsyncIterable<Batch> {
    const slots = [0, 1].map(() => [new ArrayBuffer(step * cols * size), new Float64Array(step * cols)] as const);
    return readAhead(Math.ceil((to - from) / step), (index, slot) => load(from + index * step, ...slots[slot]));
  }
  return {
    ...table,
    types: table.columns.map(() => columnTypeOf(stored)),
    storage: { fields: table.columns.map((name) => fieldOf(name, stored)), metadata: {} },
    numberFormat: PLAIN_NUMBER_FORMAT,
    denseRows: to - from,
    warnings: [],
    batches,
  };
}
