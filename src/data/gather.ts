/** Chunks of rows, regrouped. */

import type { Matrix } from './matrix.js';

export function isComplete({ data, cols }: Matrix, row: number): boolean {
  for (let at = row * cols; at < (row + 1) * cols; at++) if (Number.isNaN(data[at])) return false;
  return true;
}

/** Regroups some chunks into pieces of `size` rows. The pieces share one array. */
export async function* gather(chunks: Iterable<Matrix> | AsyncIterable<Matrix>, size: number): AsyncIterable<Matrix> {
  let piece: Matrix | undefined;
  for await (const { data, rows, cols } of chunks) {
    piece ??= { data: new Float64Array(size * cols), rows: 0, cols };
    for (let row = 0; row < rows; ) {
      const end = Math.min(rows, row + size - piece.rows);
      piece.data.set(data.subarray(row * cols, end * cols), piece.rows * cols);
      piece.rows += end - row;
      row = end;
      if (piece.rows < size) continue;
      yield { ...piece };
      piece.rows = 0;
    }
  }
  if (piece?.rows) yield { ...piece, data: piece.data.subarray(0, piece.rows * piece.cols) };
}
