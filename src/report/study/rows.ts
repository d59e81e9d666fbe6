/** Reads data in a model's features, in the data's own units, and labels it a piece at a time. */

import { gather } from '../../data/gather.js';
import type { Category, Data, Matrix } from '../../data/matrix.js';
import type { SparseReader } from '../../data/sparse/reader.js';
import type { Model, Prediction } from '../../model/model.js';
import { MOST_DENSE } from '../../model/nearest.js';
import type { PredictOptions } from '../../model/options.js';
import { labelData } from '../../model/predict.js';
import type { ModelKind } from '../../model/representation.js';

export interface Row {
  /** The row's position in the data, counted from 0. */
  index: number;
  values: Category[];
}

/** Consecutive rows, from the position `first` on. Categories are codes. */
export interface Piece extends Matrix {
  first: number;
}

export interface Labelled extends Prediction {
  /** The rows that were left out as incomplete, in order. */
  skipped: readonly number[];
}

/** The most values, or memberships, that are held at once. */
export const MOST_CELLS = 2 ** 21;
/** The nearest clusters that a row is measured against, where there are too many for all. */
const MEASURED = 16;

export class ModelRows {
  /** Present if the rows are sparse. Their pieces are then in compressed rows, and a `Row` has no `values`. */
  readonly sparse: SparseReader | null = null;

  constructor(
    readonly algorithm: ModelKind,
    readonly model: Model,
    private readonly chunks: () => AsyncIterable<Matrix>,
    /** What the codes of each column stand for, if the rows are categories. */
    readonly categories: readonly (readonly Category[])[] | undefined,
    protected readonly options: PredictOptions,
  ) {}

  /** The rows that may be labelled at once. */
  get capacity(): number {
    return Math.floor(MOST_CELLS / Math.max(8, this.model.frame.offset.length, this.measured ?? this.model.clusters));
  }

  /** The nearest clusters that a row is measured against, if not all. */
  get measured(): number | undefined {
    return this.model.clusters > MOST_DENSE ? MEASURED : undefined;
  }

  /** The rows in pieces of a size, or as they come. Each piece overwrites the last. */
  async *pieces(size?: number): AsyncIterable<Piece> {
    let first = 0;
    for await (const piece of size ? gather(this.chunks(), size) : this.chunks()) {
      this.options.signal?.throwIfAborted();
      yield { ...piece, first };
      first += piece.rows;
    }
  }

  /** Labels a piece, or a list of rows. Any distances are the model's own squared ones. */
  async label(rows: Piece | Row[], options: Pick<PredictOptions, 'top' | 'distances'>): Promise<Labelled> {
    const { prediction, skipped } = await labelData(
      this.algorithm,
      this.model,
      this.asData(rows),
      { ...this.options, ...options },
      { measure: 'own', first: Array.isArray(rows) ? undefined : rows.first },
    );
    return { ...prediction, skipped };
  }

  /** The rows at some rising positions. */
  async pick(positions: readonly number[]): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const piece of this.pieces()) {
      for (let index = positions[rows.length]; index < piece.first + piece.rows; index = positions[rows.length])
        rows.push({ index, values: this.valuesAt(piece, index - piece.first) });
      if (rows.length === positions.length) break;
    }
    return rows;
  }

  valuesAt({ data, cols }: Matrix, row: number): Category[] {
    const codes = Array.from(data.subarray(row * cols, (row + 1) * cols));
    return this.categories ? codes.map((code, col) => this.categoryOf(col, code)) : codes;
  }

  /** One value of a row. */
  cellOf({ values }: Row, col: number): Category {
    return values[col];
  }

  protected asData(rows: Piece | Row[]): Data {
    if (Array.isArray(rows)) return rows.map(({ values }) => values);
    return this.categories ? Array.from({ length: rows.rows }, (_, row) => this.valuesAt(rows, row)) : rows;
  }

  categoryOf(col: number, code: number): Category {
    const known = this.categories?.[col] ?? [];
    return code < known.length ? known[code] : '(other)';
  }
}
