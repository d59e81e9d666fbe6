import { asBytes } from '../../../math/arrays.js';
import type { NumberColumns, Output } from '../common/output-table.js';

/** The header of a .npy file ends on a multiple of so many bytes. */
const ALIGNMENT = 64;

/** The bytes of a .npy file before its little-endian values. With `byColumn` the first index runs fastest. */
export function npyStart(type: string, shape: readonly number[], byColumn: boolean): Uint8Array {
  const text = `{'descr': '<${type}', 'fortran_order': ${byColumn ? 'True' : 'False'}, 'shape': (${shape.join(', ')}), }`;
  const start = Buffer.alloc(Math.ceil((text.length + 11) / ALIGNMENT) * ALIGNMENT, ' ');
  start.write('\x93NUMPY\x01\x00', 'latin1');
  start.writeUInt16LE(start.length - 10, 8);
  start.write(text, 10);
  start.write('\n', start.length - 1);
  return start;
}

/** Encodes a table of numbers as one array: f32, which holds every label, or f64 where the input needs that. */
export async function* npyPieces(
  { header, batches }: Output<NumberColumns>,
  rows: number,
  wide: boolean,
): AsyncIterable<Uint8Array> {
  yield npyStart(wide ? 'f8' : 'f4', [rows, header.length], false);
  for await (const batch of batches()) {
    const table = new (wide ? Float64Array : Float32Array)(batch.rows * header.length);
    let first = 0;
    for (const { values, cols } of batch.groups) {
      for (let row = 0; row < batch.rows; row++)
        for (let col = 0; col < cols; col++) table[row * header.length + first + col] = values[row * cols + col];
      first += cols;
    }
    yield asBytes(table);
  }
}
