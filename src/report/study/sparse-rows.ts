import type { Category, Data } from '../../data/matrix.js';
import { cellAt, sliceRows, takeRows } from '../../data/sparse/csr.js';
import type { SparseReader } from '../../data/sparse/reader.js';
import type { Model } from '../../model/model.js';
import type { PredictOptions } from '../../model/options.js';
import type { ModelKind } from '../../model/representation.js';
import { MOST_CELLS, ModelRows, type Piece, type Row } from './rows.js';

/** Each piece loads all centers anew, so pieces of sparse rows have so many times the usual memberships. */
const LARGER = 4;

/** `ModelRows` that are never made dense. */
export class SparseModelRows extends ModelRows {
  constructor(
    algorithm: ModelKind,
    model: Model,
    override readonly sparse: SparseReader,
    options: PredictOptions,
  ) {
    super(algorithm, model, () => sparse.chunks(), undefined, options);
  }

  override get capacity(): number {
    return Math.floor((LARGER * MOST_CELLS) / Math.max(8, this.measured ?? this.model.clusters));
  }

  override async *pieces(size: number = this.capacity): AsyncIterable<Piece> {
    const { matrix } = this.sparse;
    for (let first = 0; first < matrix.rows; first += size)
      yield { ...sliceRows(matrix, first, Math.min(matrix.rows, first + size)), first };
  }

  override async pick(positions: readonly number[]): Promise<Row[]> {
    return positions.map((index) => ({ index, values: [] }));
  }

  override valuesAt(): Category[] {
    return [];
  }

  override cellOf({ index }: Row, col: number): Category {
    return cellAt(this.sparse.matrix, index, col);
  }

  protected override asData(rows: Piece | Row[]): Data {
    return Array.isArray(rows)
      ? takeRows(
          this.sparse.matrix,
          rows.map(({ index }) => index),
        )
      : rows;
  }
}
