/** Writes a small table of text and numbers. */

import type { Output } from '../formats/common/output-table.js';
import { type ColumnType, uniqueNames } from '../table.js';
import { textLines } from './copy-columns.js';
import { formatOf, type OutputFormat, TABLE_FORMATS } from './output-format.js';
import { delimiterOf, writeTable } from './table-writers.js';

/** The formats that can hold text. */
export const RECORD_FORMATS: readonly OutputFormat[] = TABLE_FORMATS.filter((format) => format !== 'npy');

export interface RecordColumn {
  name: string;
  type: ColumnType;
  cells: readonly (string | number | null)[];
}

/** Writes columns of one length in the format that the path ends in. Null is an empty cell. */
export function writeColumns(path: string, columns: readonly RecordColumn[]): Promise<void> {
  const lines = columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]));
  const outputOf = <Group>(group: Group): Output<Group> => ({
    header: uniqueNames(columns.map(({ name }) => name)),
    types: columns.map(({ type }) => type),
    async *batches() {
      if (lines.length > 0) yield { rows: lines.length, groups: [group] };
    },
  });
  return writeTable(path, {
    rows: lines.length,
    threads: 1,
    isMixed: true,
    asCells: () => outputOf({ cells: lines.flat(), cols: columns.length }),
    asNumbers: () =>
      outputOf({ values: Float64Array.from(lines.flat(), (cell) => Number(cell ?? Number.NaN)), cols: columns.length }),
    asText: () => outputOf(textLines(lines, delimiterOf(formatOf(path, TABLE_FORMATS)))),
  });
}
