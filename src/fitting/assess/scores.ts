/** Normal scores: the values that a column's ranks would have if it were Gaussian. */

import { dot } from '../../math/arrays.js';
import type { Random } from '../../math/random.js';

/** The normal distribution is tabulated from −`reach` to `reach`, with so many steps in a deviation. */
const TABLE = { reach: 6, steps: 64 };

export function interpolate(values: Float64Array, place: number): number {
  const within = Math.max(0, Math.min(values.length - 1, place));
  const before = Math.min(Math.floor(within), values.length - 2);
  return values[before] + (within - before) * (values[before + 1] - values[before]);
}

/** The first place in rising values whose value is not below a given one, or with `past` is above it. */
function placeOf(sorted: Float64Array, value: number, past: boolean = false): number {
  let from = 0;
  for (let to = sorted.length; from < to; ) {
    const middle = (from + to) >> 1;
    if (sorted[middle] < value || (past && sorted[middle] === value)) from = middle + 1;
    else to = middle;
  }
  return from;
}

export class NormalTable {
  private readonly shares: Float64Array;

  constructor() {
    const sums = new Float64Array(2 * TABLE.reach * TABLE.steps + 1);
    for (let at = 1; at < sums.length; at++)
      sums[at] = sums[at - 1] + Math.exp(-0.5 * ((at - 0.5) / TABLE.steps - TABLE.reach) ** 2);
    this.shares = sums.map((own) => own / sums[sums.length - 1]);
  }

  /** The share of a Gaussian that lies below a score. */
  shareBelow(score: number): number {
    return interpolate(this.shares, (score + TABLE.reach) * TABLE.steps);
  }

  scoreAt(share: number): number {
    return placeOf(this.shares, share) / TABLE.steps - TABLE.reach;
  }

  /** The scores of a column, whose values are also given in rising order. Equal values share one, and NaN stays. */
  scoresOf(values: Float64Array, sorted: Float64Array): Float64Array {
    const rankOf = (value: number): number => (placeOf(sorted, value) + placeOf(sorted, value, true)) / 2;
    const scores = values.map((value) => (Number.isNaN(value) ? value : this.scoreAt(rankOf(value) / sorted.length)));
    return rescale(scores, { mean: 0, deviation: 1 });
  }
}

export interface Spread {
  mean: number;
  deviation: number;
}

/** The mean and the deviation of the values that are not NaN. */
export function spreadOf(values: Float64Array): Spread {
  let present = 0;
  let mean = 0;
  let squares = 0;
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) continue;
    const before = values[at] - mean;
    mean += before / ++present;
    squares += before * (values[at] - mean);
  }
  return { mean, deviation: Math.sqrt(squares / present) };
}

/** Gives some values another mean and deviation, in place. */
export function rescale(values: Float64Array, wanted: Spread): Float64Array {
  const { mean, deviation } = spreadOf(values);
  const factor = deviation > 0 ? wanted.deviation / deviation : 0;
  for (let at = 0; at < values.length; at++) values[at] = wanted.mean + factor * (values[at] - mean);
  return values;
}

/** How often missing scores are drawn again, each time from the others as they then are. */
const FILLS = 3;

/**
 * Draws each missing score from what the row's other scores say of it, in place. The guess is their sum, each times its
 * correlation with the column. A 0 in its place would weaken every correlation.
 */
export function fillScores(columns: readonly Float64Array[], table: NormalTable, random: Random): void {
  const gaps = columns.map((scores) => [...scores.keys()].filter((row) => Number.isNaN(scores[row])));
  for (const [col, rows] of gaps.entries()) for (const row of rows) columns[col][row] = 0;
  for (let fill = 0; fill < FILLS; fill++) {
    for (const [col, rows] of gaps.entries()) {
      if (rows.length === 0) continue;
      const scores = columns[col];
      for (const row of rows) scores[row] = 0;
      const guess = new Float64Array(scores.length);
      for (const other of columns) {
        const likeness = other === scores ? 0 : dot(other, scores);
        for (let row = 0; row < guess.length; row++) guess[row] += likeness * other[row];
      }
      const squares = rows.reduce((total, row) => total - guess[row] ** 2, dot(guess, guess));
      const slope = squares > 0 ? dot(guess, scores) / squares : 0;
      const rest = Math.sqrt(Math.max(0, 1 - (slope ** 2 * squares) / (scores.length - rows.length)));
      for (const row of rows) scores[row] = slope * guess[row] + rest * table.scoreAt(random());
    }
  }
}
