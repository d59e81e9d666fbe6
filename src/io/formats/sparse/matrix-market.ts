/** MatrixMarket's coordinates: a line with the shape, and then a line for each cell. Rows and columns count from 1. */

import { fromTriples } from '../../../data/sparse.js';
import { damaged, InputError, type Warning } from '../../../errors.js';
import { count, show } from '../../../text.js';
import type { Table } from '../../table.js';
import type { TextSource } from '../../text.js';
import { checkShape, sparseTable } from './sparse-table.js';
import { eachLine, numberIn } from './words.js';

/** What a cell is multiplied by to give its mirror image, in a file that has only one triangle. */
const MIRRORS: Record<string, number> = { general: 0, symmetric: 1, hermitian: 1, 'skew-symmetric': -1 };

export async function openMatrixMarket(text: TextSource, warnings: Warning[]): Promise<Table> {
  const { name, sample } = text;
  const [, field, symmetry = ''] =
    /matrix\s+coordinate\s+(\w+)\s+([\w-]+)/.exec(sample.slice(0, 256).toLowerCase()) ?? [];
  if (field === 'complex')
    throw new InputError('unsupported-file', `${name} holds complex numbers. Save their real parts.`);
  const refuse = (fault: string): never => {
    throw damaged(name, 'MatrixMarket', fault);
  };
  if (!Object.hasOwn(MIRRORS, symmetry)) refuse('its first line names no kind of numbers and symmetry');
  const cells = { rows: [] as number[], cols: [] as number[], values: [] as number[] };
  function add(row: number, col: number, value: number): void {
    cells.rows.push(row - 1);
    cells.cols.push(col - 1);
    cells.values.push(value);
  }
  let shape: number[] = [];
  let found = 0;
  await eachLine(text, '%', (words, line) => {
    if (shape.length === 0) {
      if (words.length !== 3 || !words.every((word) => /^\d+$/.test(word)))
        refuse(`line ${line} should have its rows, columns and cells`);
      shape = words.map(Number);
      checkShape(name, shape[0], shape[1]);
      if (MIRRORS[symmetry] && shape[0] !== shape[1]) refuse(`it is called ${symmetry}, but is not square`);
      return;
    }
    const [row, col] = words.map(Number);
    const value = field === 'pattern' ? 1 : numberIn(words[2]);
    if (value === undefined || words.length !== (field === 'pattern' ? 2 : 3))
      refuse(`line ${line}, ${show(words.join(' '))}, is no cell`);
    if (![row, col].every((place, side) => Number.isInteger(place) && place >= 1 && place <= shape[side]))
      refuse(
        `line ${line} has row ${words[0]} and column ${words[1]}, but those count from 1 to ${shape[0]} and ${shape[1]}`,
      );
    found++;
    add(row, col, value as number);
    if (MIRRORS[symmetry] && row !== col) add(col, row, MIRRORS[symmetry] * (value as number));
  });
  if (shape.length === 0) refuse('it ends before its shape');
  if (found !== shape[2]) refuse(`it has ${count(found, 'cell')}, but announces ${shape[2]}`);
  return sparseTable(name, fromTriples(cells, shape[0], shape[1]), warnings);
}
