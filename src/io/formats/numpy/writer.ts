import { npyStart } from '../../../data/npy-start.js';
import { asBytes } from '../../../math/arrays.js';
import type { NumberColumns, Output } from '../common/output-table.js';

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
