/** What a column turns out to hold, and what follows from that. */
import type { ColumnOptions } from '../../data/columns/choose.js';
import { ColumnSummary, type Exclusion, exclusionOf } from '../../data/columns/rules.js';
import { missingTest } from '../../data/transforms/missing-values.js';
import { InputError } from '../../errors.js';
import { phrase, theOption } from '../../phrase.js';
import { show } from '../../text.js';
import { cellText, decimalMarks, readCell } from '../cell.js';
import type { Batch, Table } from '../table.js';

/** Cells of one kind, with the first of them. */
interface CellGroup {
  count: number;
  place: string;
  text: string;
}

/** The most different units in a column of numbers. One with more is text. */
const MOST_UNITS = 8;
export class ColumnProfile {
  private plain: number = 0;
  private missing: number = 0;
  private texts: CellGroup | undefined;
  private readonly units: Map<string, CellGroup> = new Map();
  private firstPlain: CellGroup | undefined;
  private readonly summary: ColumnSummary = new ColumnSummary();
  private readonly isMissing: ((value: number) => boolean) | undefined;

  constructor(
    private readonly table: Table,
    readonly col: number,
    private readonly options: ColumnOptions = {},
  ) {
    this.isMissing = missingTest(options.missingValues);
  }

  /** Writes the column's numbers to every `stride`-th place of `into`, with NaN for all else. */
  read(batch: Batch, into: Float64Array, offset: number, stride: number): void {
    const { numbers, rows } = batch;
    const { col } = this;
    const width = this.table.columns.length;
    const cells = batch.column?.(col);
    let odd = 0;
    for (let row = 0; row < rows; row++) {
      const cell = cells?.[row];
      let value = numbers ? numbers[row * width + col] : typeof cell === 'number' ? cell : Number.NaN;
      if (Number.isNaN(value)) {
        value = this.readOdd(batch, row);
        odd++;
      } else this.firstPlain ??= groupFrom(batch, row, col);
      into[offset + row * stride] = value;
    }
    this.plain += rows - odd;
    const { summary, isMissing } = this;
    for (let row = 0, at = offset; row < rows && (summary.whole || isMissing); row++, at += stride) {
      if (isMissing?.(into[at])) into[at] = Number.NaN;
      else if (summary.whole && !Number.isNaN(into[at])) summary.note(into[at]);
    }
  }

  private readOdd(batch: Batch, row: number): number {
    const cell = batch.cell(row, this.col);
    const isMarked = typeof cell === 'string' && this.options.missingValues?.includes(cell.trim());
    const { value, unit } = readCell(isMarked ? null : cell, this.table.numberFormat) ?? {
      value: Number.NaN,
      unit: null,
    };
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

  /** Why the column is no feature, or null if it is one. */
  exclusion(): Exclusion | null {
    const { numbers } = this.split();
    const texts = this.oddCells;
    // Numbers with the other decimal mark are a fault to report, and not text.
    const misread = this.texts !== undefined && decimalMarks(this.texts.text).length > 0;
    const counts = misread ? { numbers: numbers + texts, texts: 0 } : { numbers, texts };
    const { header, columns } = this.table;
    return exclusionOf(
      { name: header?.[this.col] ?? null, position: this.col, width: columns.length },
      Object.assign(this.summary, counts, { missing: this.missing }),
      this.options.missing === 'keep',
    );
  }

  /** How many cells are not numbers like the others. */
  get oddCells(): number {
    return this.split().others.reduce((sum, kind) => sum + kind.count, 0);
  }

  /** Refuses the first cell that is not a number like the others. */
  requireNumbers(): void {
    const [odd] = this.split().others;
    if (!odd) return;
    const column = this.table.columns[this.col];
    const mend =
      decimalMarks(odd.text).length > 0
        ? phrase`Correct it, or name the decimal mark with ${theOption('decimal')}`
        : phrase`Correct it, empty the cell, or name it in ${theOption('missingValues')}`;
    const fault = `holds ${show(odd.text)}, which is not a number like the others`;
    const message = phrase`${odd.place} of ${this.table.name}, column ${show(column)}, ${fault}. ${mend}; or leave the column out with ${theOption('ignore')}.`;
    throw new InputError('not-a-number', message, { column, value: odd.text });
  }
}

function groupFrom(batch: Batch, row: number, col: number): CellGroup {
  return { count: 0, place: batch.place(row), text: cellText(batch.cell(row, col)) };
}
