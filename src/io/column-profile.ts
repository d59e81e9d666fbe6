/** What a column turns out to hold, and what follows from that. */
import { InputError } from '../errors.js';
import { phrase, theOption } from '../phrase.js';
import { show } from '../text.js';
import { cellText, decimalMarks, readCell } from './cell.js';
import type { Batch, Table } from './table.js';

/** Cells of one kind, with the first of them. */
interface CellGroup {
  count: number;
  place: string;
  text: string;
}

/** The most different units in a column of numbers. One with more is text. */
const MOST_UNITS = 8;
const ID_NAME = /(^|[\s_.-])([Ii][Dd]|[Uu][Uu][Ii][Dd])$|[a-z](Id|ID)$/;
const COUNTER_NAME =
  /^(|#|no\.?|nr\.?|index|idx|row(s|_?names?|_?num(ber)?)?|obs|case|sample|record|unnamed: ?\d+|\.\.\.1|__index_level_0__)$/i;
const POSTCODE_NAME = /(^|[\s_.-])(zip|(zip|post|postal)[\s_.-]?code)$/i;
const DATE_NAME = /(^|[\s_.-])(date|datum|datetime|timestamp)$|^date[\s_.-]/i;

export class ColumnProfile {
  private plain: number = 0;
  private missing: number = 0;
  private texts: CellGroup | undefined;
  private readonly units: Map<string, CellGroup> = new Map();
  private firstPlain: CellGroup | undefined;
  private whole: boolean = true;
  private countsUp: boolean = true;
  private last: number = Number.NaN;

  constructor(
    private readonly table: Table,
    readonly col: number,
  ) {}

  /** Writes the column's numbers to every `stride`-th place of `into`, with NaN for all else. */
  read(batch: Batch, into: Float64Array, offset: number, stride: number): void {
    const { numbers, rows } = batch;
    const { col } = this;
    const width = this.table.columns.length;
    let odd = 0;
    for (let row = 0; row < rows; row++) {
      let value = numbers ? numbers[row * width + col] : Number.NaN;
      if (Number.isNaN(value)) {
        value = this.readOdd(batch, row);
        odd++;
      } else this.firstPlain ??= groupFrom(batch, row, col);
      into[offset + row * stride] = value;
    }
    this.plain += rows - odd;
    for (let row = 0; row < rows && this.whole; row++) {
      const value = into[offset + row * stride];
      if (Number.isNaN(value)) continue;
      this.whole = Number.isInteger(value);
      this.countsUp &&= Number.isNaN(this.last) || value === this.last + 1;
      this.last = value;
    }
  }

  private readOdd(batch: Batch, row: number): number {
    const cell = batch.cell(row, this.col);
    const { value, unit } = readCell(cell, this.table.numberFormat) ?? { value: Number.NaN, unit: null };
    if (unit === '' && Number.isNaN(value)) this.missing++;
    else if (unit === '') {
      this.plain++;
      this.firstPlain ??= groupFrom(batch, row, this.col);
    } else if (unit !== null && (this.units.has(unit) || this.units.size < MOST_UNITS)) {
      const kind = this.units.get(unit) ?? groupFrom(batch, row, this.col);
      this.units.set(unit, kind);
      kind.count++;
    } else {
      this.texts ??= groupFrom(batch, row, this.col);
      this.texts.count++;
    }
    return value;
  }

  /** The numbers with the most common unit, or with none, and all other cells. */
  private split(): { numbers: number; others: CellGroup[] } {
    const plain = this.firstPlain ? [{ ...this.firstPlain, count: this.plain }] : [];
    const [most, ...rest] = [...plain, ...this.units.values()].sort((a, b) => b.count - a.count);
    return { numbers: most?.count ?? 0, others: this.texts ? [this.texts, ...rest] : rest };
  }

  /**
   * Why the column is no feature, or null if it is one. A column that is mostly numbers is one, so a typo cannot drop
   * it.
   */
  exclusionReason(): string | null {
    const { numbers, others } = this.split();
    const texts = others.reduce((sum, kind) => sum + kind.count, 0);
    // Numbers with the other decimal mark are a fault to report, and not text.
    const misread = this.texts !== undefined && decimalMarks(this.texts.text).length > 0;
    if (texts > numbers && !misread) return 'text';
    if (numbers + texts < this.missing || numbers + texts === 0) return numbers > 0 ? 'mostly empty' : 'empty';
    const name = this.table.header?.[this.col].trim() ?? '';
    if (!this.whole || this.table.columns.length === 1) return null;
    if (DATE_NAME.test(name)) return 'dates';
    if (POSTCODE_NAME.test(name)) return 'postcodes';
    const unnamedIndex = this.col === 0 && this.table.header !== null && /^(|unnamed: 0|\.\.\.1)$/i.test(name);
    const counter =
      (COUNTER_NAME.test(name) || name === 'X') &&
      this.countsUp &&
      numbers >= 10 &&
      (this.col === 0 || name.length > 1);
    return ID_NAME.test(name) || name === '__index_level_0__' || unnamedIndex || counter ? 'IDs' : null;
  }

  /** Refuses the first cell that is not a number like the others. */
  requireNumbers(): void {
    const [odd] = this.split().others;
    if (!odd) return;
    const column = this.table.columns[this.col];
    const mend =
      decimalMarks(odd.text).length > 0
        ? phrase`Correct it, or name the decimal mark with ${theOption('decimal')}`
        : 'Correct it, or empty the cell';
    const fault = `holds ${show(odd.text)}, which is not a number like the others`;
    const message = phrase`${odd.place} of ${this.table.name}, column ${show(column)}, ${fault}. ${mend}; or leave the column out with ${theOption('ignore')}.`;
    throw new InputError('not-a-number', message, { column, value: odd.text });
  }
}

function groupFrom(batch: Batch, row: number, col: number): CellGroup {
  return { count: 0, place: batch.place(row), text: cellText(batch.cell(row, col)) };
}
