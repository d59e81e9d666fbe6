/** The sums over each cluster's rows that a description is made from. They are in f64, and in the data's own units. */

import { type Csr, takeColumns } from '../../data/sparse/csr.js';
import { loggedColumns, signedLog } from '../../data/transforms/log.js';
import { geographic } from '../../data/transforms/places.js';
import { sum } from '../../math/arrays.js';
import type { Model } from '../../model/model.js';
import type { Piece } from './rows.js';

/** The group of a row that is incomplete, and so in none. A cluster's rows have its number, and outliers the next. */
export const SKIPPED = -1;

/** The weighted means and deviations of some columns, in each group and over all rows. */
export class Moments {
  /** The sums are of the differences from these values, which keeps the digits of a column far from 0. */
  private readonly pivot: Float64Array;
  private readonly sums: Float64Array;
  private readonly squares: Float64Array;
  private readonly weights: Float64Array;
  /** The weight of the rows that lack a value, as groups × columns. It is made when the first one does. */
  private lacking: Float64Array | undefined;

  constructor(
    private readonly groups: number,
    private readonly cols: number,
  ) {
    this.pivot = new Float64Array(cols).fill(Number.NaN);
    this.sums = new Float64Array(groups * cols);
    this.squares = new Float64Array(cols);
    this.weights = new Float64Array(groups);
  }

  add(values: ArrayLike<number>, groups: Int32Array, weights: Float64Array): void {
    const { cols, pivot, sums, squares } = this;
    for (let row = 0; row < groups.length; row++) {
      const weight = weights[row];
      if (groups[row] === SKIPPED || weight === 0) continue;
      this.weights[groups[row]] += weight;
      const start = groups[row] * cols;
      for (let col = 0, at = row * cols; col < cols; col++, at++) {
        const difference = values[at] - pivot[col];
        if (Number.isNaN(difference)) this.addOdd(values[at], col, start + col, weight);
        else {
          sums[start + col] += weight * difference;
          squares[col] += weight * difference * difference;
        }
      }
    }
  }

  /** `add` for sparse rows, whose zeros add nothing to sums about 0. `map` is applied to each cell. */
  addSparse(
    { indptr, indices, data }: Csr,
    groups: Int32Array,
    weights: Float64Array,
    map?: (value: number) => number,
  ): void {
    const { cols, sums, squares } = this;
    this.pivot.fill(0);
    for (let row = 0; row < groups.length; row++) {
      if (groups[row] === SKIPPED) continue;
      this.weights[groups[row]] += weights[row];
      for (let at = indptr[row]; at < indptr[row + 1]; at++) {
        const value = map ? map(data[at]) : data[at];
        sums[groups[row] * cols + indices[at]] += weights[row] * value;
        squares[indices[at]] += weights[row] * value * value;
      }
    }
  }

  /** Takes a value that is missing, or else the first of its column. */
  private addOdd(value: number, col: number, cell: number, weight: number): void {
    if (!Number.isNaN(value)) this.pivot[col] = value;
    else {
      this.lacking ??= new Float64Array(this.sums.length);
      this.lacking[cell] += weight;
    }
  }

  /** The means of the groups from one up to another. NaN where they have no value. */
  means(from: number = 0, to: number = this.groups): Float64Array {
    return this.pivot.map((pivot, col) => {
      const { total, weight } = this.totalOf(col, from, to);
      return weight > 0 ? pivot + total / weight : Number.NaN;
    });
  }

  /** The share of the weight of the groups from one up to another that has a value in a column. */
  presence(col: number, from: number, to: number): number {
    return this.lacking ? this.totalOf(col, from, to).weight / sum(this.weights.subarray(from, to)) || 0 : 1;
  }

  /** The standard deviations over all rows. */
  deviations(): Float64Array {
    return this.squares.map((squares, col) => {
      const { total, weight } = this.totalOf(col, 0, this.groups);
      return Math.sqrt(Math.max(0, squares / weight - (total / weight) ** 2));
    });
  }

  private totalOf(col: number, from: number, to: number): { total: number; weight: number } {
    let total = 0;
    let weight = 0;
    for (let group = from; group < to; group++) {
      total += this.sums[group * this.cols + col];
      weight += this.weights[group] - (this.lacking?.[group * this.cols + col] ?? 0);
    }
    return { total, weight };
  }
}

function pointsOnGlobe({ data, rows }: Piece): Float64Array {
  const points = new Float64Array(3 * rows);
  for (let row = 0; row < rows; row++) geographic.apply(data.subarray(2 * row, 2 * row + 2), points.subarray(3 * row));
  return points;
}

/** The membership from which a row is in its cluster's core. */
export const CORE = 0.7;

export class Totals {
  readonly rows: number[];
  readonly weights: number[];
  readonly cores: number[];
  readonly values: Moments;
  /** The columns that the model takes logarithms of, and the moments of those. */
  readonly logged: readonly number[];
  readonly logs: Moments;
  /** For places on the globe, the moments of their points in space. */
  private readonly places: Moments | null;
  /** For rows of categories, the weight of each code, by group and column. */
  readonly codes: Map<number, number>[][];

  constructor(model: Model, features: number) {
    const groups = model.clusters + 1;
    const isCoded = model.state.categories !== undefined;
    this.rows = new Array(groups).fill(0);
    this.weights = new Array(groups).fill(0);
    this.cores = new Array(groups).fill(0);
    this.values = new Moments(groups, isCoded ? 0 : features);
    this.logged = loggedColumns(model.transforms, features);
    this.logs = new Moments(groups, this.logged.length);
    this.places = model.params.metric === 'geographic' ? new Moments(groups, 3) : null;
    this.codes = isCoded ? this.rows.map(() => Array.from({ length: features }, () => new Map())) : [];
  }

  /** `strongest` gives a row's largest membership. */
  add(piece: Piece, groups: Int32Array, weights: Float64Array, strongest: (row: number) => number): void {
    const { data, rows, cols } = piece;
    for (let row = 0; row < rows; row++) {
      const group = groups[row];
      if (group === SKIPPED) continue;
      this.rows[group]++;
      this.weights[group] += weights[row];
      if (strongest(row) >= CORE) this.cores[group]++;
      const counts = this.codes[group];
      for (let col = 0; counts && col < cols; col++) {
        const code = data[row * cols + col];
        counts[col].set(code, (counts[col].get(code) ?? 0) + weights[row]);
      }
    }
    const { logged } = this;
    if ('indptr' in piece) {
      this.values.addSparse(piece as Piece & Csr, groups, weights);
      if (logged.length > 0) this.logs.addSparse(takeColumns(piece as Piece & Csr, logged), groups, weights, signedLog);
      return;
    }
    this.values.add(data, groups, weights);
    const logs = new Float64Array(rows * logged.length);
    for (let at = 0; at < logs.length; at++)
      logs[at] = signedLog(data[Math.floor(at / logged.length) * cols + logged[at % logged.length]]);
    this.logs.add(logs, groups, weights);
    this.places?.add(pointsOnGlobe(piece), groups, weights);
  }

  /** The means of the groups from one up to another. That of places is taken on the sphere. */
  means(from: number, to: number): ArrayLike<number> {
    return this.places ? geographic.restore([...this.places.means(from, to)]) : this.values.means(from, to);
  }

  /** Some values of the features, with any longitude between −180 and 180. */
  inDegrees(values: readonly number[]): readonly number[] {
    return this.places
      ? values.map((value, col) => (col === 1 ? value - 360 * Math.round(value / 360) : value))
      : values;
  }
}

/** Counts each longitude from its cluster's center, so that the date line cuts no cluster. It changes the piece. */
export function unwrapLongitudes({ params, centers }: Model, { data, rows }: Piece, groups: Int32Array): void {
  for (let row = 0; params.metric === 'geographic' && row < rows; row++) {
    const turns = Math.round((data[2 * row + 1] - (centers[groups[row]]?.[1] ?? 0)) / 360);
    data[2 * row + 1] -= 360 * turns;
  }
}
