/** What the rules know of a column's cells. */

/** How many of a column's first different numbers are remembered. */
const REMEMBERED = 16384;
/** After so many numbers, a column in which most repeat is no longer remembered. */
const TRIAL = 64;
const DAY_SECONDS = 86400;

/** Whether a whole number spells a day of the years 1900 to 2099 as YYYYMMDD, with or without a time after it. */
function spellsDay(value: number): boolean {
  return (
    value > 19e6 && /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([0-2]\d([0-5]\d){0,2})?$/.test(String(value))
  );
}

/** The counts of numbers, texts and missing cells are set by whoever reads the cells. */
export class ColumnSummary {
  numbers: number = 0;
  texts: number = 0;
  missing: number = 0;
  /** Whether all numbers are whole. The fields below it hold only if they are. */
  whole: boolean = true;
  wholeDays: boolean = true;
  spellsDays: boolean = true;
  min: number = Number.POSITIVE_INFINITY;
  max: number = Number.NEGATIVE_INFINITY;
  /** How many numbers are 1 more than the one before, and how many are less than that one. */
  stepsUp: number = 0;
  falls: number = 0;
  /** The different values among the first `compared` numbers. */
  readonly seen: Set<number> = new Set();
  compared: number = 0;
  private last: number = Number.NaN;

  /** Takes the next number. It can be spared once `whole` is false. */
  note(value: number): void {
    this.whole &&= Number.isInteger(value);
    this.wholeDays &&= value % DAY_SECONDS === 0;
    this.spellsDays &&= spellsDay(value);
    if (value === this.last + 1) this.stepsUp++;
    if (value < this.last) this.falls++;
    this.last = value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    const { seen, compared } = this;
    if (compared >= REMEMBERED || (compared >= TRIAL && 2 * seen.size < compared)) return;
    seen.add(value);
    this.compared++;
  }
}

/** Where a column stands. `name` is null in a table without a header. */
export interface ColumnPlace {
  name: string | null;
  position: number;
  /** The number of columns in the table. */
  width: number;
}
