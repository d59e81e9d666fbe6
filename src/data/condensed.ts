/** SciPy's condensed form of a matrix of distances: the cells above its diagonal, row by row. */

import { InputError } from '../errors.js';
import { count } from '../text.js';
import { chunkRows, type Matrix, type RowSource } from './matrix.js';

/** The values of a source that has one column. */
export async function onlyColumn(source: RowSource): Promise<Float64Array> {
  const pieces: Float64Array[] = [];
  for await (const { data } of source.chunks()) pieces.push(Float64Array.from(data));
  const values = new Float64Array(pieces.reduce((total, { length }) => total + length, 0));
  pieces.reduce((at, piece) => {
    values.set(piece, at);
    return at + piece.length;
  }, 0);
  return values;
}

/** The square matrix that some condensed values stand for. Its chunks share one array. */
export function expanded(values: ArrayLike<number | null>): { rows: number; fast: true; chunks(): Iterable<Matrix> } {
  const size = Math.round((1 + Math.sqrt(1 + 8 * values.length)) / 2);
  if ((size * (size - 1)) / 2 !== values.length)
    throw new InputError(
      'invalid-distances',
      `The data is one list of ${count(values.length, 'number')}, but the condensed distances of n rows are n (n − 1) / 2. Pass those, or a square matrix.`,
    );
  const cell = (low: number, high: number): number =>
    values[low * size - (low * (low + 3)) / 2 + high - 1] ?? Number.NaN;
  function* chunks(): Iterable<Matrix> {
    const step = chunkRows(size);
    const data = new Float64Array(step * size);
    for (let first = 0; first < size; first += step) {
      const rows = Math.min(step, size - first);
      for (let row = first, at = 0; row < first + rows; row++)
        for (let col = 0; col < size; col++) data[at++] = col === row ? 0 : col < row ? cell(col, row) : cell(row, col);
      yield { data: data.subarray(0, rows * size), rows, cols: size };
    }
  }
  return { rows: size, fast: true, chunks };
}
