/** The input's columns on their way into an output. */

import type { Matrix } from '../../data/matrix.js';
import type { CellColumns, NumberColumns, TextColumns } from '../formats/common/output-table.js';
import { formatCell } from '../formats/csv/writer.js';
import type { Batch } from '../table.js';

/** Gathers some columns of the input, batch by batch. It keeps no batch's arrays, since the reader reuses them. */
export interface ColumnCopier<Group> {
  add(batch: Batch, from: number, to: number): void;
  /** The rows so far, which it then forgets. */
  take(): Group;
}

/** The value of a cell as it is to be written. */
export type CellReader = (batch: Batch, row: number, col: number) => unknown;

/** Columns of numbers, for at most `rows` rows at a time. Those of an f32 array stay f32. */
export function numberCopier(
  columns: readonly number[],
  width: number,
  rows: number,
  read: CellReader,
): ColumnCopier<NumberColumns> {
  const cols = columns.length;
  const isWhole = cols === width && columns.every((col, at) => col === at);
  let values: Matrix['data'] | undefined;
  let filled = 0;
  return {
    add(batch, from, to) {
      const { numbers } = batch;
      values ??= new (numbers instanceof Float32Array ? Float32Array : Float64Array)(rows * cols);
      if (isWhole && numbers && read === plainCell) values.set(numbers.subarray(from * cols, to * cols), filled);
      else
        for (let row = from, at = filled; row < to; row++)
          for (const col of columns) values[at++] = Number(read(batch, row, col) ?? Number.NaN);
      filled += (to - from) * cols;
    },
    take() {
      const group = { values: (values as Matrix['data']).subarray(0, filled), cols };
      values = undefined;
      filled = 0;
      return group;
    },
  };
}

export const plainCell: CellReader = (batch, row, col) => batch.cell(row, col);

export function cellCopier(columns: readonly number[], read: CellReader): ColumnCopier<CellColumns> {
  const cells: unknown[] = [];
  return {
    add(batch, from, to) {
      for (let row = from; row < to; row++) for (const col of columns) cells.push(read(batch, row, col));
    },
    take: () => ({ cells: cells.splice(0), cols: columns.length }),
  };
}

/** Whether each cell in some rows of a batch is a plain number, or text that needs no quotes or apostrophe. */
function isSafe({ numbers, cell }: Batch, width: number, from: number, to: number): boolean {
  for (let at = from * width; numbers && at < to * width; at++) {
    if (!Number.isNaN(numbers[at])) continue;
    const text = cell(Math.floor(at / width), at % width);
    if (formatCell(text) !== text) return false;
  }
  return numbers !== undefined;
}

/** Columns as delimited text. Whole lines of the input pass through as they are, where that is safe. */
export function textCopier(
  columns: readonly number[],
  width: number,
  delimiter: string,
  read: CellReader,
): ColumnCopier<TextColumns> {
  const isWhole = read === plainCell && columns.length === width && columns.every((col, at) => col === at);
  const parts: string[] = [];
  const ends: number[] = [];
  let length = 0;
  return {
    add(batch, from, to) {
      if (isWhole && batch.verbatim?.delimiter === delimiter && isSafe(batch, width, from, to)) {
        const lines = batch.verbatim.lines(from, to);
        for (let at = lines.indexOf('\n'); at >= 0; at = lines.indexOf('\n', at + 1)) ends.push(length + at);
        length += parts[parts.push(lines) - 1].length;
        return;
      }
      for (let row = from; row < to; row++) {
        length +=
          parts[parts.push(`${columns.map((col) => formatCell(read(batch, row, col))).join(delimiter)}\n`) - 1].length;
        ends.push(length - 1);
      }
    },
    take() {
      length = 0;
      return { text: parts.splice(0).join(''), ends: Int32Array.from(ends.splice(0)) };
    },
  };
}

/** Rows of cells as delimited text. */
export function textLines(rows: readonly (readonly unknown[])[], delimiter: string): TextColumns {
  const lines = rows.map((cells) => `${cells.map(formatCell).join(delimiter)}\n`);
  const ends = new Int32Array(lines.length);
  for (const [row, line] of lines.entries()) ends[row] = (ends[row - 1] ?? -1) + line.length;
  return { text: lines.join(''), ends };
}
