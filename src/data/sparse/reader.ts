/** Sparse rows on their way through the transforms and the frame, which leave nearly all their zeros as they are. */

import { type Frame, factors, identityFrame } from '../frame.js';
import type { Schema } from '../schema.js';
import { type Input, RowReader } from '../sources/reader.js';
import { LARGEST_VALUE } from '../stats/measure.js';
import { missingValuesOf, restoreTransforms } from '../transforms/list.js';
import { loggedColumns, signedLog } from '../transforms/log.js';
import { missingTest } from '../transforms/missing-values.js';
import { type Csr, CsrBuilder, longestRow } from './csr.js';
import { denseChunks } from './dense.js';

/** A reader that also has its rows as a sparse matrix. Its chunks are dense, and so cost rows × features. */
export class SparseReader extends RowReader {
  /** Whether the rows are documents, among which one without a word is missing. */
  readonly isText: boolean;
  /** What each value has beside its cell. It is 0 but under `'kl'`, which spreads a share of each row evenly. */
  readonly floor: number;

  constructor(
    readonly matrix: Csr,
    schema: Schema,
    notices: Input['notices'] = [],
  ) {
    const { names, transforms } = schema;
    const isText = transforms.some(({ name }) => name === 'text');
    async function* chunks(): ReturnType<Input['chunks']> {
      yield* denseChunks(matrix, isText);
    }
    super(
      { names, rows: matrix.rows, isSlow: false, notices, chunks },
      schema,
      restoreTransforms(transforms, names, null),
    );
    const last = transforms.at(-1);
    this.isText = isText;
    this.floor = last?.name === 'kl' ? last.smoothing / matrix.cols : 0;
  }

  /** Some complete rows, in a frame's coordinates and without their floor. */
  take(positions: ArrayLike<number>, frame: Frame): Csr {
    const cursor = new RowCursor(this, frame);
    let length = 0;
    for (let at = 0; at < positions.length; at++) length += cursor.mostCells(positions[at]);
    const taken = new CsrBuilder(length);
    for (let pick = 0; pick < positions.length; pick++) {
      cursor.load(positions[pick]);
      for (let at = 0; at < cursor.length; at++) taken.add(cursor.indices[at], cursor.values[at]);
      taken.endRow();
    }
    return taken.build(this.matrix.cols);
  }
}

/** What a row can be: `'missing'` a value or a direction, or `'bad'`, with a value that no option excuses. */
type RowState = 'complete' | 'missing' | 'bad';

/** Holds one row at a time, as its first `length` indices and values. */
export class RowCursor {
  length: number = 0;
  readonly indices: Int32Array;
  readonly values: Float64Array;
  private readonly isMarker: ReturnType<typeof missingTest>;
  private readonly isLogged: Uint8Array | null;
  private readonly metric: string | undefined;
  private readonly offset: Float64Array;
  private readonly factor: Float64Array;
  /** The columns whose zeros the frame moves, and the last row that had a cell in each column. */
  private readonly shifted: readonly number[];
  private readonly lastRows: Int32Array;

  constructor(
    private readonly reader: SparseReader,
    frame: Frame = identityFrame(reader.matrix.cols),
  ) {
    const { matrix, schema } = reader;
    const logged = loggedColumns(schema.transforms, matrix.cols);
    this.isMarker = missingTest(missingValuesOf(schema.transforms));
    this.isLogged = logged.length > 0 ? new Uint8Array(matrix.cols) : null;
    for (const col of logged) (this.isLogged as Uint8Array)[col] = 1;
    this.metric = schema.transforms.at(-1)?.name;
    this.offset = new Float64Array(frame.offset);
    this.factor = factors(frame);
    this.shifted = frame.offset.flatMap((origin, col) => (origin === 0 ? [] : col));
    this.lastRows = new Int32Array(this.shifted.length > 0 ? matrix.cols : 0).fill(-1);
    this.indices = new Int32Array(longestRow(matrix) + this.shifted.length);
    this.values = new Float64Array(this.indices.length);
  }

  mostCells(row: number): number {
    const { indptr } = this.reader.matrix;
    return indptr[row + 1] - indptr[row] + this.shifted.length;
  }

  /** Only a complete row is loaded whole. */
  load(row: number): RowState {
    const largest = this.copy(row);
    const { metric, length, values } = this;
    const isCounts = metric === 'kl' || metric === 'hellinger';
    const isNormalised = isCounts || metric === 'cosine';
    if (!(largest <= (isNormalised ? Number.MAX_VALUE : LARGEST_VALUE)))
      return values.subarray(0, length).some((value) => Math.abs(value) > LARGEST_VALUE) ? 'bad' : 'missing';
    if (length === 0 && (isNormalised || this.reader.isText)) return 'missing';
    if (isCounts && !this.toShares()) return 'bad';
    if (metric === 'cosine') this.toDirection(largest);
    this.place(row);
    return 'complete';
  }

  /** Copies the cells that are not 0, and gives the largest size among them, which is NaN if one is missing. */
  private copy(row: number): number {
    const { indptr, indices, data } = this.reader.matrix;
    const { isMarker, isLogged } = this;
    let length = 0;
    let largest = 0;
    for (let at = indptr[row], end = indptr[row + 1]; at < end; at++) {
      let value = data[at];
      if (value === 0) continue;
      if (isMarker?.(value)) value = Number.NaN;
      if (isLogged?.[indices[at]]) value = signedLog(value);
      largest = Math.max(largest, Math.abs(value));
      this.indices[length] = indices[at];
      this.values[length++] = value;
    }
    this.length = length;
    return largest;
  }

  private toDirection(largest: number): void {
    const { values, length } = this;
    let squares = 0;
    for (let at = 0; at < length; at++) {
      values[at] /= largest;
      squares += values[at] * values[at];
    }
    const factor = 1 / Math.sqrt(squares);
    for (let at = 0; at < length; at++) values[at] *= factor;
  }

  /** Says whether the values are counts. */
  private toShares(): boolean {
    const { values, length, reader } = this;
    let total = 0;
    for (let at = 0; at < length; at++) {
      if (values[at] < 0) return false;
      total += values[at];
    }
    const kept = 1 - reader.floor * reader.matrix.cols;
    const takesRoots = this.metric === 'hellinger';
    for (let at = 0; at < length; at++)
      values[at] = takesRoots ? Math.sqrt(values[at] / total) : kept * (values[at] / total);
    return true;
  }

  private place(row: number): void {
    const { indices, values, length, offset, factor, shifted, lastRows } = this;
    if (shifted.length === 0) {
      for (let at = 0; at < length; at++) values[at] *= factor[indices[at]];
      return;
    }
    for (const col of shifted) lastRows[col] = -1;
    for (let at = 0; at < length; at++) {
      values[at] = (values[at] - offset[indices[at]]) * factor[indices[at]];
      lastRows[indices[at]] = row;
    }
    for (const col of shifted) {
      if (lastRows[col] === row) continue;
      indices[this.length] = col;
      values[this.length++] = -offset[col] * factor[col];
    }
  }
}
