/** NumPy's .npy. Libraries read it whole, so it is read here, a range of rows at a time. */
import { readAhead } from '../../data/store.js';
import { damaged, InputError } from '../../errors.js';
import { type ByteSource, latin1, slice, viewOf } from '../bytes.js';
import { PLAIN_NUMBER_FORMAT } from '../cell.js';
import { type Batch, heading, type Table } from '../table.js';

const BATCH_CELLS = 2 ** 19;

type Values = ArrayBufferView & ArrayLike<number | bigint>;
const TYPES: Record<string, new (buffer: ArrayBuffer, offset: number, length: number) => Values> = {
  f2: Uint16Array,
  f4: Float32Array,
  f8: Float64Array,
  b1: Uint8Array,
  i1: Int8Array,
  i2: Int16Array,
  i4: Int32Array,
  i8: BigInt64Array,
  u1: Uint8Array,
  u2: Uint16Array,
  u4: Uint32Array,
  u8: BigUint64Array,
};

function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction > 0 ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** Reverses the bytes of each value of `size` bytes. */
function swapBytes(raw: Uint8Array, size: number): void {
  for (let start = 0; start < raw.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = raw[low];
      raw[low] = raw[high];
      raw[high] = byte;
    }
  }
}

interface Header {
  type: string;
  bigEndian: boolean;
  byColumn: boolean;
  rows: number;
  cols: number;
  /** Where the values begin. */
  start: number;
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
  if (!shape || shape.length > 2) {
    throw new InputError(
      'unsupported-file',
      `${name} has the shape (${shape?.join(', ') ?? ''}). Reshape it to rows × features.`,
    );
  }
  const [rows, cols = 1] = shape;
  if (rows * cols === 0) throw new InputError('no-rows', `${name} is empty.`);
  const needed = from + length + rows * cols * Number(type[1]);
  if (bytes.size < needed) throw new Error(`it has ${bytes.size} bytes, and its shape needs ${needed}`);
  return { type, bigEndian: order === '>', byColumn: byColumn === 'True', rows, cols, start: from + length };
}

export async function openNpy(bytes: ByteSource): Promise<Table> {
  const header = await readHeader(bytes).catch((error) => Promise.reject(damaged(bytes.name, 'NumPy', error)));
  const { type, bigEndian, byColumn, rows: total, cols, start } = header;
  const table = heading(bytes.name, cols);
  const size = Number(type[1]);
  const step = Math.min(total, Math.ceil(BATCH_CELLS / cols));

  const load = async (first: number, buffer: ArrayBuffer, converted: Float64Array): Promise<Batch> => {
    const rows = Math.min(step, total - first);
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
    return { rows, numbers, cell: (row, col) => numbers[row * cols + col], place: (row) => `Row ${first + row + 1}` };
  };
  function batches(): AsyncIterable<Batch> {
    const slots = [0, 1].map(() => [new ArrayBuffer(step * cols * size), new Float64Array(step * cols)] as const);
    return readAhead(Math.ceil(total / step), (index, slot) => load(index * step, ...slots[slot]));
  }
  return {
    ...table,
    types: table.columns.map(() => 'number'),
    numberFormat: PLAIN_NUMBER_FORMAT,
    denseRows: total,
    warnings: [],
    batches,
  };
}
