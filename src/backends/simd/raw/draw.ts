/** The pass that draws a sample. Threads sum each block's importances, and the host looks up the drawn rows. */

import type { Dataset } from '../../../data/dataset.js';
import type { Importance, TakeDrawn } from '../../../data/scanner.js';
import { fillWindows, type RawWindow } from './window.js';

export async function drawRows(
  window: RawWindow,
  dataset: Dataset,
  { offset, factor, base, scale }: Importance,
  places: Float64Array,
  take: TakeDrawn,
): Promise<number> {
  const { features, weighted } = dataset;
  const { blockRows, capacity } = window;
  let expected = 0;
  let drawn = 0;
  function drawFrom(running: Float64Array, first: number): void {
    const { values } = window;
    const upTo = (row: number): number => expected + running[row] * scale;
    const last = running.length - 1;
    while (places[drawn] < upTo(last)) {
      let row = 0;
      let high = last;
      while (row < high) {
        const middle = (row + high) >> 1;
        if (places[drawn] < upTo(middle)) high = middle;
        else row = middle + 1;
      }
      const before = drawn;
      while (places[drawn] < upTo(row)) drawn++;
      take(values.subarray((first + row) * features), drawn - before);
    }
    expected = upTo(last);
  }
  window.setTables(offset, factor, base);
  for await (const _ of fillWindows(dataset, () => [window, capacity])) {
    for (const [block, slot] of (await window.run('importance', weighted)).entries())
      drawFrom(slot.subarray(0, Math.min(blockRows, window.rows - block * blockRows)), block * blockRows);
  }
  return expected;
}
