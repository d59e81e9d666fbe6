import type { Matrix } from '../matrix.js';

/** Moves packed rows apart, from the last one back, to leave a row of `filler` at each skipped index. */
export function insertSkippedRows(
  values: Int32Array | Matrix['data'],
  cols: number,
  skipped: readonly number[],
  filler: number,
): void {
  let end = values.length;
  for (let left = skipped.length; left > 0; left--) {
    const start = skipped[left - 1] * cols;
    values.copyWithin(start + cols, start + cols - left * cols, end - left * cols);
    values.fill(filler, start, start + cols);
    end = start;
  }
}
