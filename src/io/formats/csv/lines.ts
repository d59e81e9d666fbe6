/** A batch of rows as the bytes of delimited text. It runs on the main thread, or on the threads of `csv-writer.ts`. */

import { sum } from '../../../math/arrays.js';
import { NUMBER_BYTES, writeNumber } from '../common/number-text.js';
import type { NumberColumns, OutputBatch, TextColumns } from '../common/output-table.js';

export type TextBatch = OutputBatch<NumberColumns | TextColumns>;

const LINE_FEED = 10;

export function formatLines({ rows, groups }: TextBatch, delimiter: string): Uint8Array<ArrayBuffer> {
  const room = (group: NumberColumns | TextColumns): number =>
    'text' in group ? Buffer.byteLength(group.text) + rows : group.values.length * (NUMBER_BYTES + 1);
  const bytes = Buffer.allocUnsafeSlow(sum(groups.map(room)));
  const separator = delimiter.charCodeAt(0);
  let at = 0;
  for (let row = 0; row < rows; row++) {
    for (const group of groups) {
      if ('text' in group) {
        at += bytes.write(group.text.slice(row > 0 ? group.ends[row - 1] + 1 : 0, group.ends[row]), at);
        bytes[at++] = separator;
        continue;
      }
      const { values, cols, digits } = group;
      const isF32 = values instanceof Float32Array;
      for (let cell = row * cols; cell < (row + 1) * cols; cell++) {
        at = writeNumber(values[cell], digits, isF32, bytes, at);
        bytes[at++] = separator;
      }
    }
    bytes[at - 1] = LINE_FEED;
  }
  return bytes.subarray(0, at);
}
