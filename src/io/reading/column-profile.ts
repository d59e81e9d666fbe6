/** What a column turns out to hold, and what follows from that. */
import type { ColumnOptions } from '../../data/columns/choose.js';
import { type Verdict, verdictOn } from '../../data/columns/rules.js';
import { ColumnSummary } from '../../data/columns/summary.js';
import { missingTest } from '../../data/transforms/missing-values.js';
import { InputError, type Warning, warning } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { phrase, setting, theOption } from '../../phrase.js';
import { count, list, show } from '../../text.js';
import { cellText, decimalMarks, type NumberForm, type Quantity, readCell } from '../cell.js';
import type { Batch, Table } from '../table.js';

/** The most different units in a column of numbers, and the most different cells that a remedy lists. */
const MOST_UNITS = 8;
const MOST_LISTED = 8;
/** With no more different values than this, cells such as `<18` or `4K` are categories. */
const FEW_VALUES = 12;
/** The least share of numbers in a column of text that may be one of numbers, with words for its gaps. */
const SOME_NUMBERS = 0.1;

/** Cells of one kind, with the first of them. */
class CellGroup {
  count: number = 0;
  readonly place: string;
  readonly text: string;
  /** Their different texts, up to one more than a remedy lists. */
  readonly spellings: Set<string> = new Set();

  constructor(
    batch: Batch,
    row: number,
    col: number,
    readonly value: number,
  ) {
    this.place = batch.place(row);
    this.text = cellText(batch.cell(row, col));
  }

  add(cell: unknown): void {
    this.count++;
    if (this.spellings.size <= MOST_LISTED) this.spellings.add(cellText(cell).trim());
  }
}

export class ColumnProfile {
  private missing: number = 0;
  private hasDates: boolean = false;
  private texts: CellGroup | undefined;
  /** The numbers by their units, in which true and false are one more. */
  private readonly units: Map<string, CellGroup> = new Map();
  /** Those of the numbers that are written as a bound, with a letter for thousands, or with a unit and no space. */
  private readonly informal: Map<NumberForm, CellGroup> = new Map();
  private readonly firstValues: Set<number> = new Set();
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
    const { col, summary, isMissing, firstValues } = this;
    const width = this.table.columns.length;
    const cells = batch.column?.(col);
    let plain: CellGroup | undefined;
    for (let row = 0; row < rows; row++) {
      const cell = cells?.[row];
      let value = numbers ? numbers[row * width + col] : typeof cell === 'number' ? cell : Number.NaN;
      if (Number.isNaN(value)) value = this.readOdd(batch, row);
      else {
        plain ??= this.groupIn(this.units, '', batch, row, value);
        plain.count++;
      }
      into[offset + row * stride] = value;
    }
    for (let row = 0, at = offset; row < rows && (summary.whole || isMissing); row++, at += stride) {
      if (isMissing?.(into[at])) into[at] = Number.NaN;
      else if (summary.whole && !Number.isNaN(into[at])) summary.note(into[at]);
    }
    for (let row = 0; row < rows && firstValues.size <= FEW_VALUES && this.informal.size > 0; row++)
      firstValues.add(into[offset + row * stride]);
  }

  private groupIn<Key>(groups: Map<Key, CellGroup>, key: Key, batch: Batch, row: number, value: number): CellGroup {
    if (!groups.has(key)) groups.set(key, new CellGroup(batch, row, this.col, value));
    return groups.get(key) as CellGroup;
  }

  private readOdd(batch: Batch, row: number): number {
    const cell = batch.cell(row, this.col);
    const isMarked = typeof cell === 'string' && this.options.missingValues?.includes(cell.trim());
    const quantity = readCell(isMarked ? null : cell, this.table.numberFormat);
    if (quantity && Number.isNaN(quantity.value)) this.missing++;
    else if (!quantity || !this.countNumber(quantity, cell, batch, row)) {
      this.texts ??= new CellGroup(batch, row, this.col, Number.NaN);
      this.texts.add(cell);
      this.hasDates ||= cell instanceof Date;
    }
    return quantity?.value ?? Number.NaN;
  }

  /** Counts a number, unless its unit is one too many. */
  private countNumber({ value, unit, form }: Quantity, cell: unknown, batch: Batch, row: number): boolean {
    const key = form === 'boolean' ? form : unit;
    if (key !== '' && !this.units.has(key) && this.units.size > MOST_UNITS) return false;
    this.groupIn(this.units, key, batch, row, value).add(cell);
    if (form !== 'plain' && form !== 'boolean') this.groupIn(this.informal, form, batch, row, value).add(cell);
    return true;
  }

  /** The numbers with the most common unit, or with none, and all other cells. */
  private split(): { numbers: number; others: CellGroup[] } {
    const [most, ...rest] = [...this.units.values()].sort((a, b) => b.count - a.count);
    return { numbers: most?.count ?? 0, others: this.texts ? [this.texts, ...rest] : rest };
  }

  /** How many cells are numbers like the others, and how many are text. */
  private counts(): { numbers: number; texts: number } {
    const { numbers, others } = this.split();
    const texts = sum(others.map((group) => group.count));
    // Numbers with the other decimal mark are a fault to report, and not text.
    if (this.texts && decimalMarks(this.texts.text).length > 0) return { numbers: numbers + texts, texts: 0 };
    const informal = Math.min(numbers, sum([...this.informal.values()].map((group) => group.count)));
    const areWords = this.firstValues.size <= FEW_VALUES || (texts > 0 && 2 * informal > numbers);
    return areWords ? { numbers: numbers - informal, texts: texts + informal } : { numbers, texts };
  }

  verdict(): Verdict {
    const { header, columns } = this.table;
    const verdict = verdictOn(
      { name: header?.[this.col] ?? null, position: this.col, width: columns.length },
      Object.assign(this.summary, this.counts(), { missing: this.missing }),
      this.options.missing === 'keep',
    );
    return verdict === 'text' && this.hasDates ? 'dates' : verdict;
  }

  /** How many cells are words, and so could be categories. True and false are. */
  get words(): number {
    return this.counts().texts + (this.units.get('boolean')?.count ?? 0);
  }

  /** Refuses the first cell that is not a number like the others. */
  requireNumbers(): void {
    const { others } = this.split();
    const [odd] = others;
    if (!odd) return;
    const column = this.table.columns[this.col];
    const markers = others.flatMap(({ spellings, text }) => (spellings.size > 0 ? [...spellings] : text));
    const mend =
      decimalMarks(odd.text).length > 0
        ? phrase`Correct it, or name the decimal mark with ${theOption('decimal')}`
        : markers.length > MOST_LISTED
          ? phrase`Correct it and the others like it, or empty those cells`
          : phrase`Correct it, or if it means missing, pass ${setting('missingValues', this.withMarkers(markers))}`;
    const fault = `holds ${show(odd.text)}, which is not a number like the others`;
    const message = phrase`${odd.place} of ${this.table.name}, column ${show(column)}, ${fault}. ${mend}; or leave the column out with ${setting('ignore', [column])}.`;
    throw new InputError('not-a-number', message, { column, value: odd.text });
  }

  private withMarkers(markers: Iterable<string>): (string | number)[] {
    return [...(this.options.missingValues ?? []), ...markers];
  }

  /** What was assumed in reading a column that is a feature. */
  assumptions(): Warning[] {
    const column = this.table.columns[this.col];
    return [...this.informal]
      .filter(([form]) => form !== 'joined')
      .map(([form, { count: cells, text, value, spellings }]) => {
        const remedy =
          form === 'bound' && spellings.size <= MOST_LISTED
            ? phrase`To count them as missing, pass ${setting('missingValues', this.withMarkers(spellings))}`
            : phrase`If that is wrong, pass ${setting('ignore', [column])}`;
        const finding = `Column ${show(column)} has ${count(cells, 'cell')} like ${show(text)}, which is read as ${value}`;
        return warning('assumed-numbers', phrase`${finding}. ${remedy}.`, { column, value: text });
      });
  }

  /** The hint for a column that was left out as text, if it may be numbers with a few words for their gaps. */
  hints(): Warning[] {
    const { numbers, texts } = this.counts();
    const words = [...(this.texts?.spellings ?? [])];
    const isLikely = numbers >= SOME_NUMBERS * (numbers + texts) && this.texts?.count === texts && !this.summary.whole;
    if (!isLikely || words.length > MOST_LISTED) return [];
    const column = this.table.columns[this.col];
    const message = phrase`Column ${show(column)} has ${count(numbers, 'number')}, and ${list(words)} in most rows. If that means missing, pass ${setting('missingValues', this.withMarkers(words))} and ${setting('missing', 'keep')}.`;
    return [warning('ignored-columns', message, { column, value: words[0] })];
  }
}
