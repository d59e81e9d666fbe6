/** MatrixMarket's coordinates: a line with the shape, and then a line for each cell. Rows and columns count from 1. */

import { toCsr } from '../../../data/sparse/check.js';
import { doubled, fromTriples } from '../../../data/sparse/csr.js';
import { damaged, InputError, type Warning } from '../../../errors.js';
import { count, show } from '../../../text.js';
import type { FileOptions } from '../../options.js';
import type { Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { checkShape, sparseTable } from './sparse-table.js';
import { eachLine, type Line } from './words.js';

/** What a cell is multiplied by to give its mirror image, in a file that has only one triangle. */
const MIRRORS: Record<string, number> = { general: 0, symmetric: 1, hermitian: 1, 'skew-symmetric': -1 };

/** Cells as they come. A file may announce any number of them, so no room is made for that. */
class TripleList {
  length: number = 0;
  rows: Int32Array = new Int32Array(0);
  cols: Int32Array = new Int32Array(0);
  values: Float64Array = new Float64Array(0);

  add(row: number, col: number, value: number): void {
    if (this.length === this.values.length) {
      this.rows = doubled(this.rows, Int32Array);
      this.cols = doubled(this.cols, Int32Array);
      this.values = doubled(this.values, Float64Array);
    }
    this.rows[this.length] = row;
    this.cols[this.length] = col;
    this.values[this.length++] = value;
  }
}

export async function openMatrixMarket(text: TextSource, options: FileOptions, warnings: Warning[]): Promise<Table> {
  const { name, sample } = text;
  const [, field, symmetry = ''] =
    /matrix\s+coordinate\s+(\w+)\s+([\w-]+)/.exec(sample.slice(0, 256).toLowerCase()) ?? [];
  if (field === 'complex')
    throw new InputError('unsupported-file', `${name} holds complex numbers. Save their real parts.`);
  const refuse = (fault: string): never => {
    throw damaged(name, 'MatrixMarket', fault);
  };
  if (!Object.hasOwn(MIRRORS, symmetry)) refuse('its first line names no kind of numbers and symmetry');
  const mirror = MIRRORS[symmetry];
  const width = field === 'pattern' ? 2 : 3;
  const cells = new TripleList();
  let shape: number[] = [];
  let found = 0;
  function readShape(line: Line): void {
    if (!/^\d+\s+\d+\s+\d+$/.test(String(line))) refuse(`line ${line.number} should have its rows, columns and cells`);
    shape = [0, 1, 2].map((at) => Number(line.word(at)));
    checkShape(name, shape, options);
    if (mirror && shape[0] !== shape[1]) refuse(`it is called ${symmetry}, but is not square`);
  }
  function readCell(line: Line): void {
    const value = line.length !== width ? undefined : width === 2 ? 1 : line.value(2);
    if (value === undefined) refuse(`line ${line.number}, ${show(String(line))}, is no cell`);
    const row = line.value(0) ?? 0;
    const col = line.value(1) ?? 0;
    if (!(Number.isInteger(row) && Number.isInteger(col) && row >= 1 && col >= 1 && row <= shape[0] && col <= shape[1]))
      refuse(
        `line ${line.number} has row ${line.word(0)} and column ${line.word(1)}, but those count from 1 to ${shape[0]} and ${shape[1]}`,
      );
    found++;
    cells.add(row - 1, col - 1, value as number);
    if (mirror && row !== col) cells.add(col - 1, row - 1, mirror * (value as number));
  }
  await eachLine(text, '%', (line) => (shape.length === 0 ? readShape(line) : readCell(line)));
  if (shape.length === 0) refuse('it ends before its shape');
  if (found !== shape[2]) refuse(`it has ${count(found, 'cell')}, but announces ${shape[2]}`);
  const { rows, cols } = cells;
  const values = cells.values.subarray(0, cells.length);
  const matrix = options.transpose
    ? fromTriples({ rows: cols, cols: rows, values }, shape[1], shape[0])
    : fromTriples({ rows, cols, values }, shape[0], shape[1]);
  return sparseTable(name, toCsr(matrix), warnings);
}
