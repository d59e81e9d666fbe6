/** Reads data in a model's features, in the data's own units, and labels it a piece at a time. */

import { gather } from '../../data/gather.js';
import type { Category, Data, Matrix } from '../../data/matrix.js';
import { algorithmOf } from '../../model/create.js';
import { readFeatures } from '../../model/features.js';
import { keepOrSkip } from '../../model/missing.js';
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
const MOST_CELLS = 2 ** 21;
/** The nearest clusters that a row is measured against, where there are too many for all. */
const MEASURED = 16;

export class ModelRows {
  private constructor(
    readonly algorithm: ModelKind,
    readonly model: Model,
    private readonly chunks: () => AsyncIterable<Matrix>,
    /** What the codes of each column stand for, if the rows are categories. */
    readonly categories: readonly (readonly Category[])[] | undefined,
    private readonly options: PredictOptions,
  ) {}

  /** `caller` names the function that a message blames. */
  static async open(model: Model, data: Data, options: PredictOptions, caller: string): Promise<ModelRows> {
    const algorithm = algorithmOf(model, caller);
    const reader = await readFeatures(algorithm, model, data, options);
    return new ModelRows(algorithm, model, () => reader.chunks(), reader.schema.codebook?.categories, {
      ...options,
      missing: keepOrSkip(options.missing ?? model.params.missing),
    });
  }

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
  async label(rows: Piece | Category[][], options: Pick<PredictOptions, 'top' | 'distances'>): Promise<Labelled> {
    const isCoded = this.categories && !Array.isArray(rows);
    const given = isCoded ? Array.from({ length: rows.rows }, (_, row) => this.valuesAt(rows, row)) : rows;
    const { prediction, skipped } = await labelData(
      this.algorithm,
      this.model,
      given,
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

  categoryOf(col: number, code: number): Category {
    const known = this.categories?.[col] ?? [];
    return code < known.length ? known[code] : '(other)';
  }
}
