/** The first rows of a table, and what each of them looks like. */

import { type NumberFormat, parseQuantity, type Quantity } from '../../cell.js';
import type { TextRecord } from './records.js';

/** A row's cells as numbers, with NaN for an empty one and null for text. */
export type Values = readonly (number | null)[];

export function isNumber(value: number | null | undefined): value is number {
  return typeof value === 'number' && !Number.isNaN(value);
}

export class TopRows {
  readonly values: Values[];
  /** The whole rows of the lower half, which are surely data. */
  readonly later: Values[];
  /** The columns in which those mostly have numbers. */
  readonly numeric: number[];

  constructor(
    readonly records: readonly TextRecord[],
    readonly width: number,
    numberFormat: NumberFormat,
  ) {
    const lower = <Row extends { length: number }>(rows: Row[]): Row[] =>
      rows.filter(({ length }) => length === width).slice(records.length > 1 ? -Math.ceil(records.length / 2) : 0);
    const quantities = records.map(({ cells }) => cells.map((cell) => parseQuantity(cell, numberFormat)));
    const below = lower(quantities);
    // "2 h" is a name above plain numbers, and so is "<18" in the first row.
    const isValue = ({ unit, form }: Quantity, row: number, col: number): boolean =>
      (form === 'plain' || (row > 0 && (form === 'bound' || form === 'short'))) &&
      (unit === '' || below.some((own) => own[col]?.unit === unit));
    this.values = quantities.map((own, row) =>
      own.map((cell, col) => (cell && isValue(cell, row, col) ? cell.value : null)),
    );
    this.later = lower(this.values);
    this.numeric = [...new Array(width).keys()].filter((col) => {
      const cells = this.later.map((row) => row[col]).filter((value) => !Number.isNaN(value));
      return 2 * cells.filter(isNumber).length > cells.length;
    });
  }

  /** How many numbers a row has in the numeric columns. */
  numbersIn(row: number): number {
    return this.numeric.filter((col) => isNumber(this.values[row][col])).length;
  }

  /** How many words a row has in the numeric columns. */
  textsIn(row: number): number {
    return this.numeric.filter((col) => this.values[row][col] === null).length;
  }

  filled(row: number): number {
    return this.records[row].cells.filter((cell) => cell.trim()).length;
  }

  /** How many different words a row has. */
  richness(row: number): number {
    return new Set(this.records[row].cells.filter((cell, col) => this.values[row][col] === null && cell.trim())).size;
  }

  isData(row: number): boolean {
    const numbers = this.numbersIn(row);
    return this.values[row].length === this.width && numbers > this.textsIn(row) && 2 * numbers >= this.numeric.length;
  }

  /** Whether a row is as wide as a header can be. */
  fits(row: number): boolean {
    const { width } = this;
    const { cells } = this.records[row];
    const { length } = cells;
    return (
      length === width || (length === width - 1 && width > 2) || (length === width + 1 && cells[width].trim() === '')
    );
  }

  /** Whether a row names two numeric columns alike, as the upper level of a header does. */
  repeatsNames(row: number): boolean {
    const { cells } = this.records[row];
    const names = this.numeric.map((col) => cells[col]?.trim()).filter(Boolean);
    return cells.length === this.width && new Set(names).size < names.length;
  }

  /** Whether a row is one cell short, above rows that begin with their names. R writes its header so. */
  lacksRowNames(row: number): boolean {
    const below = this.records.slice(row + 1);
    const areNames = this.values.slice(row + 1).every(([first]) => first === null || Number.isInteger(first));
    const isShort = this.width > 2 && this.values[row].length === this.width - 1 && this.filled(row) === this.width - 1;
    return isShort && areNames && new Set(below.map(({ cells }) => cells[0])).size === below.length;
  }

  /** Whether a row names columns of text beside an index that has no name: none of its words comes again below it. */
  namesText(row: number): boolean {
    const { cells } = this.records[row];
    const recurs = (cell: string, col: number): boolean =>
      this.records.slice(row + 1).some((own) => own.cells[col] === cell);
    const { length } = this.numeric;
    return (
      cells.length === this.width &&
      cells.every((cell, col) =>
        col < length ? cell.trim() === '' && this.numeric[col] === col : cell.trim() !== '' && !recurs(cell, col),
      )
    );
  }
}
