import { type Frame, identityFrame } from '../frame.js';
import type { Category, CodedColumn, Matrix } from '../matrix.js';
import { toCategory } from './category.js';
import { categoryFinder, categoryKey } from './category-keys.js';

/** The most categories in all columns together. Every cluster has a table of this size. */
export const MAX_CATEGORIES = 16384;
/** When a column counts as IDs: it has at least so many rows, and categories for this share of them. */
const IDS = { rows: 20, share: 0.9 };

const DATE = /^(\d{4}-\d\d(-\d\d)?|\d{1,2}[./-]\d{1,2}[./-]\d{2,4}|\d{4}\/\d\d?\/\d\d?)([T ]\d|$)/;

/** Whether a column's categories are dates, and more of them than the months of a year. */
export function areDates(categories: readonly Category[]): boolean {
  return (
    categories.length > 12 && 2 * categories.filter((value) => DATE.test(String(value))).length > categories.length
  );
}

/**
 * Numbers each column's categories in the order of their first rows. Values that read alike, such as 1 and '1.0', are
 * one category, and so are all kinds of empty cell. Once it is closed, the code after a column's last is any other's.
 */
export class Codebook {
  readonly categories: Category[][] = [];
  private readonly codes: Map<Category, number>[] = [];
  /** What finds a value among each column's categories, once no more are taken. */
  private finders: ((value: Category) => number)[] | undefined;

  constructor(known?: readonly (readonly Category[])[]) {
    if (!known) return;
    this.widen(known.length);
    for (const [col, values] of known.entries()) this.categories[col] = [...values];
    this.finders = known.map(categoryFinder);
  }

  code(col: number, value: Category): number {
    if (col >= this.codes.length) this.widen(col + 1);
    const codes = this.codes[col];
    const quick = codes.get(value);
    if (quick !== undefined) return quick;
    if (this.finders) {
      const found = this.categories[col].length > 0 ? this.finders[col](value) : -1;
      if (found >= 0) codes.set(value, found);
      return found >= 0 ? found : this.categories[col].length;
    }
    const key = categoryKey(value);
    const code = codes.get(key) ?? this.categories[col].push(value) - 1;
    codes.set(key, code).set(value, code);
    return code;
  }

  /** A chunk of numbers, or of the codes of other categories, as codes. */
  recode({ data, rows, cols }: Matrix, meanings?: readonly (readonly Category[])[]): Matrix {
    const codes = new Float64Array(data.length);
    for (let col = 0; col < cols; col++) {
      // Most tables hold small whole numbers, which spare the look-up.
      const small = new Int32Array(256).fill(-1);
      for (let at = col; at < data.length; at += cols) {
        const value = data[at];
        const isSmall = (value & 255) === value;
        codes[at] =
          isSmall && small[value] >= 0
            ? small[value]
            : this.code(col, toCategory(meanings ? meanings[col][value] : value, 0, col));
        if (isSmall) small[value] = codes[at];
      }
    }
    return { data: codes, rows, cols };
  }

  /** Ends the taking of categories, and forgets those of ID columns and of some `others`. Gives the ID columns. */
  close(rows: number, others: readonly number[] = []): number[] {
    const ids = [...this.codes.keys()].filter(
      (col) => !others.includes(col) && rows >= IDS.rows && this.categories[col].length >= IDS.share * rows,
    );
    for (const col of [...ids, ...others]) {
      this.categories[col] = [];
      this.codes[col] = new Map();
    }
    this.finders = this.categories.map(categoryFinder);
    return ids;
  }

  /** The first slot of each column, followed by the number of all slots. A column has a slot for each of its codes. */
  get starts(): number[] {
    const starts = [0];
    for (const { length } of this.categories) starts.push(starts[starts.length - 1] + length + 1);
    return starts;
  }

  /** The frame in which a value is its slot. */
  get frame(): Frame {
    return { ...identityFrame(this.categories.length), offset: this.starts.slice(0, -1).map((start) => 0 - start) };
  }

  private widen(cols: number): void {
    while (this.codes.length < cols) {
      this.codes.push(new Map());
      this.categories.push([]);
    }
  }
}

/** Numbers the categories of one column as its cells come. It gives up on a column that has too many. */
export class ColumnCoder {
  private readonly codebook: Codebook = new Codebook();
  private readonly codes: Int32Array;
  private rows: number = 0;
  isFull: boolean = false;

  constructor(rows: number) {
    this.codes = new Int32Array(rows);
  }

  add(value: Category): void {
    const code = this.codebook.code(0, value);
    this.codes[this.rows++] = code;
    this.isFull ||= code >= MAX_CATEGORIES;
  }

  finish(): CodedColumn | null {
    return this.isFull ? null : { categories: this.codebook.categories[0] ?? [], codes: this.codes };
  }
}
