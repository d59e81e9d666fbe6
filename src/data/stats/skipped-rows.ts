import type { Matrix } from '../matrix.js';

/** Moves packed rows apart, from the last one back, to leave a row of `filler` at each skipped index. */
export function insertSkippedRows(
  values: Int32Array | Matrix['data'],
  cols: number,
  skipped: readonly number[],
  filler: number,
): void {
  let end = values.length;
  for (let gaps = skipped.length; gaps > 0; gaps--) {
    const gap = skipped[gaps - 1] * cols;
    values.copyWithin(gap + cols, gap + cols - gaps * cols, end - gaps * cols);
    values.fill(filler, gap, gap + cols);
    end = gap;
  }
}
