/** Encodes the tables that are whole in memory: columns of text and numbers, or a matrix. */

import { platform } from '#platform';
import { type Matrix, splitIntoChunks } from '../../data/matrix.js';
import type { Pieces } from '../../platform/platform.js';
import type { NumberColumns, Output, OutputBatch } from '../formats/common/output-table.js';
import { fieldOf, USUAL_TYPES } from '../stored-type.js';
import { uniqueNames } from '../table.js';
import { textLines } from './copy-columns.js';
import { formatOf, type OutputFormat, TABLE_FORMATS } from './output-format.js';
import { DIGITS } from './predictions.js';
import { delimiterOf, tablePieces } from './table-writers.js';

/** The formats that can hold text. */
export const RECORD_FORMATS: readonly OutputFormat[] = TABLE_FORMATS.filter((format) => format !== 'npy');

export interface RecordColumn {
  name: string;
  type: keyof typeof USUAL_TYPES;
  cells: readonly (string | number | null)[];
}

/** Columns of one length in the format that a path ends in. Null is an empty cell. */
export function columnPieces(path: string, columns: readonly RecordColumn[]): Promise<Pieces> {
  const lines = columns[0].cells.map((_, row) => columns.map(({ cells }) => cells[row]));
  const header = uniqueNames(columns.map(({ name }) => name));
  const fields = columns.map(({ type }, col) => fieldOf(header[col], USUAL_TYPES[type]));
  const outputOf = <Group>(group: Group): Output<Group> => ({
    header,
    async *batches() {
      if (lines.length > 0) yield { rows: lines.length, groups: [group] };
    },
  });
  return tablePieces(path, {
    rows: lines.length,
    threads: 1,
    isMixed: true,
    asCells: () => outputOf({ cells: lines.flat(), cols: columns.length }),
    asStored: () => ({
      ...outputOf({ cells: lines.flat().map((cell) => (Number.isNaN(cell) ? null : cell)), cols: columns.length }),
      fields,
      metadata: {},
    }),
    asNumbers: () =>
      outputOf({ values: Float64Array.from(lines.flat(), (cell) => Number(cell ?? Number.NaN)), cols: columns.length }),
    asText: () => outputOf(textLines(lines, delimiterOf(formatOf(path, TABLE_FORMATS)))),
  });
}

/** A matrix in the format that a path ends in, in columns called `name_0` and so on. NaN is an empty cell. */
export function matrixPieces(path: string, name: string, matrix: Matrix): Promise<Pieces> {
  const header = Array.from({ length: matrix.cols }, (_, col) => `${name}_${col}`);
  async function* batches(): AsyncIterable<OutputBatch<NumberColumns>> {
    for (const { data, rows, cols } of splitIntoChunks(matrix))
      yield { rows, groups: [{ values: data.slice(), cols, digits: DIGITS }] };
  }
  const output = (): Output<NumberColumns> => ({ header, batches });
  const { threads } = platform;
  return tablePieces(path, {
    rows: matrix.rows,
    threads,
    isMixed: false,
    asCells: output,
    asStored: () => ({ ...output(), fields: header.map((own) => fieldOf(own, USUAL_TYPES.number)), metadata: {} }),
    asNumbers: output,
    asText: output,
  });
}
