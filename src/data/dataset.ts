import { cellError, InputError } from '../errors.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import { count } from '../text.js';
import { type Frame, factors, MAX_WORKING_VALUE, nearestPowerOfTwo } from './frame.js';
import { chunkRows, type Matrix } from './matrix.js';
import type { Scanner } from './scanner.js';
import type { RowReader } from './sources/reader.js';
import type { DataStats } from './stats/stats.js';

/** Consecutive rows in working coordinates. Its arrays are overwritten by the next block. */
export interface Block {
  /** The index of the first row, skipped rows not counted. */
  first: number;
  rows: number;
  /** The block's values, as rows × features. */
  values: Float64Array;
  weights: Float64Array;
}

/** Rows that have been checked and measured, with what reads them again. */
export interface Measurement {
  stats: DataStats;
  reader: RowReader;
  scanner: Scanner;
}

/** The complete rows of checked data, as back ends read them. It holds no copy of the data. */
export class Dataset implements Measurement {
  readonly stats: DataStats;
  readonly reader: RowReader;
  readonly scanner: Scanner;
  readonly rows: number;
  readonly features: number;
  readonly weighted: boolean;
  /** Whether some rows lack values. Those are NaN on the host, and `MISSING` in a back end's f32. */
  readonly hasMissing: boolean;
  /** Weights are divided by this, to bring their mean near 1. */
  readonly weightUnit: number;
  readonly totalWeight: number;
  /** The weight that counts as one row: 1, or the mean weight where the weights are shares. */
  readonly unitWeight: number;
  private readonly offset: Float64Array;
  private readonly factor: Float64Array;

  constructor(
    { stats, reader, scanner }: Measurement,
    readonly frame: Frame,
    readonly checkCancelled: CancellationCheck,
    /** The number of slots, if the rows are categories. */
    readonly categories: number = stats.schema.codebook?.starts.at(-1) ?? 0,
  ) {
    this.stats = stats;
    this.reader = reader;
    this.scanner = scanner;
    this.rows = stats.rows - stats.skipped.length;
    this.features = stats.features;
    this.hasMissing = stats.hasMissing;
    this.weighted = stats.weights !== null;
    this.weightUnit = nearestPowerOfTwo(stats.totalWeight / this.rows);
    this.totalWeight = stats.totalWeight / this.weightUnit;
    this.unitWeight = Math.min(1 / this.weightUnit, this.totalWeight / stats.spaced.counted);
    this.offset = Float64Array.from(frame.offset);
    this.factor = factors(frame);
  }

  /** The complete rows in the data's units, in runs between skipped rows. `first` counts the skipped rows too. */
  async *runs(chunks: AsyncIterable<Matrix> = this.reader.chunks()): AsyncIterable<Matrix & { first: number }> {
    const { rows, skipped } = this.stats;
    let read = 0;
    let nextSkipped = 0;
    for await (const chunk of chunks) {
      const { data, cols } = chunk;
      if (read + chunk.rows > rows || cols !== this.features) throw this.changed();
      for (let from = 0; from < chunk.rows; ) {
        const to = Math.min((skipped[nextSkipped] ?? rows) - read, chunk.rows);
        if (to > from) yield { data: data.subarray(from * cols, to * cols), rows: to - from, cols, first: read + from };
        if (to < chunk.rows) nextSkipped++;
        from = to + 1;
      }
      read += chunk.rows;
      await this.checkCancelled();
    }
    if (read !== rows) throw this.changed();
  }

  /** The complete rows in working coordinates, on the host. */
  async *blocks(): AsyncIterable<Block> {
    const capacity = Math.min(chunkRows(this.features), this.stats.rows);
    const values = new Float64Array(capacity * this.features);
    const block: Block = { first: 0, rows: 0, values, weights: new Float64Array(capacity).fill(1) };
    for await (const run of this.runs()) {
      if (block.rows + run.rows > capacity) {
        yield block;
        block.first = block.first + block.rows;
        block.rows = 0;
      }
      this.append(run, block);
    }
    if (block.rows > 0) yield block;
  }

  /** Reads all rows on the host, which refuses the first value that is too far from the frame's origin. */
  async checkRange(): Promise<void> {
    for await (const _ of this.blocks());
  }

  private append({ data, rows, cols, first }: Matrix & { first: number }, block: Block): void {
    const { values } = block;
    const { weights } = this.stats;
    const shift = block.rows * cols;
    let stop = data.length;
    for (let col = 0; col < cols; col++) {
      const origin = this.offset[col];
      const times = this.factor[col];
      for (let at = col; at < stop; at += cols) {
        const value = (data[at] - origin) * times;
        if (Math.abs(value) <= MAX_WORKING_VALUE || (this.hasMissing && Number.isNaN(value)))
          values[at + shift] = value;
        else stop = at;
      }
    }
    if (stop < data.length) throw this.tooFar(data[stop], first + Math.floor(stop / cols), stop % cols);
    if (weights)
      for (let row = 0; row < rows; row++) block.weights[block.rows + row] = weights[first + row] / this.weightUnit;
    block.rows += rows;
  }

  private changed(): InputError {
    const remedy = 'Every call of chunks() must give the same rows, and the data must not change during a fit.';
    const message = `The data had ${count(this.stats.rows, 'row')}, and differed when read again. ${remedy}`;
    return new InputError('source-changed', message);
  }

  /** The error for a value that lies too far from the frame's origin. */
  tooFar(value: number, row: number, col: number): InputError {
    if (!Number.isFinite(value)) return this.changed();
    const column = this.stats.schema.names?.[col] ?? col;
    const fault = `more than ${MAX_WORKING_VALUE.toExponential()} times the spread away from the fitted data`;
    return cellError(
      'out-of-range',
      { row, column, value },
      `holds ${value}, ${fault}. Check its units, or remove the row.`,
    );
  }
}
