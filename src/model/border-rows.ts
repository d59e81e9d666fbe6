/** Gives the rows of a fit with limits on size their own labels, when they are labelled again. */

import type { Dataset } from '../data/dataset.js';
import type { BorderRows } from './size-limits.js';

/** By how much two marks of one row may differ, since it may be read as f32 once and as f64 another time. */
const ROUNDING = 1e-6;

export function markOf(values: ArrayLike<number>): number {
  let mark = 0;
  for (let col = 0; col < values.length; col++)
    mark += (Math.abs(values[col] || 0) * (values[col] < 0 ? Math.SQRT2 : 1)) / Math.sqrt(col + Math.E);
  return mark;
}

/**
 * `dataset` begins at the position `first` of some data. A row that is not the fit's at its position stays as it is.
 */
export async function restoreBorder(
  { rows, labels, marks }: BorderRows,
  dataset: Dataset,
  first: number,
  into: Int32Array,
): Promise<void> {
  let next = rows.findIndex((row) => row >= first);
  if (!(rows[next] < first + into.length)) return;
  for await (const { data, cols, ...run } of dataset.runs()) {
    for (; rows[next] < first + run.first + run.rows; next++) {
      const at = rows[next] - first - run.first;
      const isSame =
        at >= 0 && Math.abs(markOf(data.subarray(at * cols, (at + 1) * cols)) - marks[next]) <= ROUNDING * marks[next];
      if (isSame) into[rows[next] - first] = labels[next];
    }
  }
}
