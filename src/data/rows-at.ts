/** Reads chosen rows of a data set in one scan. */

import type { Dataset } from './dataset.js';

/**
 * Calls `take` for the complete rows at some positions, in the order of the data. It gets a row's values, the index of
 * its position in `positions`, and its position among all rows.
 */
export async function readRowsAt(
  dataset: Dataset,
  positions: readonly number[],
  take: (values: Float32Array | Float64Array, place: number, row: number) => void,
): Promise<void> {
  const places = [...positions.keys()].sort((a, b) => positions[a] - positions[b]);
  let done = 0;
  let next = 0;
  for await (const { data, rows, cols, first } of positions.length > 0 ? dataset.runs() : []) {
    for (; next < places.length && positions[places[next]] < done + rows; next++) {
      const at = positions[places[next]] - done;
      take(data.subarray(at * cols, (at + 1) * cols), places[next], first + at);
    }
    done += rows;
  }
}
