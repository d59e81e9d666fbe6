import { cellError, InputError } from '../errors.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import { count } from '../text.js';
import type { DataStats } from './contracts.js';
import { type Frame, factors, MAX_WORKING_VALUE, nearestPowerOfTwo } from './frame.js';
import { chunkRows, type Matrix } from './matrix.js';

/** Consecutive rows in working coordinates. Its arrays are overwritten by the next block. */
export interface Block {
  /** The index of the first row, skipped rows not counted. */
  first: number;
  rows: number;
  /** The block's values, as rows × features. */
  values: Float64Array;
  weights: Float64Array;
}

/** The complete rows of checked data, as back ends read them. It holds no copy of the data. */
export class Dataset {
  readonly rows: number;
  readonly features: number;
  readonly weighted: boolean;
  /** Weights are divided by this, to bring their mean near 1. */
  readonly weightUnit: number;
  readonly totalWeight: number;
  /** The weight that counts as one row: 1, or the mean weight where the weights are shares. */
  readonly unitWeight: number;
  private readonly offset: Float64Array;
  private readonly factor: Float64Array;

  constructor(
    readonly stats: DataStats,
    readonly frame: Frame,
    readonly checkCancelled: CancellationCheck,
    /** For rows of categories, the number of their slots. */
    readonly categories: number = stats.input.codebook?.starts.at(-1) ?? 0,
  ) {
    this.rows = stats.rows - stats.skipped.length;
    this.features = stats.features;
    this.weighted = stats.weights !== null;
    this.weightUnit = nearestPowerOfTwo(stats.totalWeight / this.rows);
    this.totalWeight = stats.totalWeight / this.weightUnit;
    this.unitWeight = Math.min(1 / this.weightUnit, this.totalWeight / stats.spaced.counted);
    this.offset = Float64Array.from(frame.offset);
    this.factor = factors(frame);
  }

  async *blocks(): AsyncIterable<Block> {
    const capacity = Math.min(chunkRows(this.features), this.stats.rows);
    const values = new Float64Array(capacity * this.features);
    const block: Block = { first: 0, rows: 0, values, weights: new Float64Array(capacity).fill(1) };
    let read = 0;
    for await (const chunk of this.stats.input.chunks()) {
      if (read + chunk.rows > this.stats.rows || chunk.cols !== this.features) throw this.changed();
      block.first += block.rows;
      this.fill(block, chunk, read);
      read += chunk.rows;
      if (block.rows > 0) yield block;
      await this.checkCancelled();
    }
    if (read !== this.stats.rows) throw this.changed();
  }

  /** Takes a chunk in runs of rows, from one skipped row to the next. */
  private fill(block: Block, chunk: Matrix, read: number): void {
    const { skipped, weights } = this.stats;
    block.rows = 0;
    for (let from = 0, gap = read - block.first; from < chunk.rows; gap++) {
      const to = gap < skipped.length ? Math.min(skipped[gap] - read, chunk.rows) : chunk.rows;
      const stop = this.intoFrame(chunk, from, to, block);
      if (stop < to * chunk.cols)
        throw this.tooFar(chunk.data[stop], read + Math.floor(stop / chunk.cols), stop % chunk.cols);
      if (weights)
        for (let row = from; row < to; row++)
          block.weights[block.rows + row - from] = weights[read + row] / this.weightUnit;
      block.rows += to - from;
      from = to + 1;
    }
  }

  /** Writes a run after the block's rows. Gives the first cell that is out of reach, or else the run's end. */
  private intoFrame({ data, cols }: Matrix, from: number, to: number, { values, rows }: Block): number {
    const shift = (rows - from) * cols;
    let stop = to * cols;
    for (let col = 0; col < cols; col++) {
      const origin = this.offset[col];
      const times = this.factor[col];
      for (let at = from * cols + col; at < stop; at += cols) {
        const value = (data[at] - origin) * times;
        if (Math.abs(value) <= MAX_WORKING_VALUE) values[at + shift] = value;
        else stop = at;
      }
    }
    return stop;
  }

  private changed(): InputError {
    const remedy = 'Every call of chunks() must give the same rows, and the data must not change during a fit.';
    const message = `The data had ${count(this.stats.rows, 'row')}, and differed when read again. ${remedy}`;
    return new InputError('source-changed', message);
  }

  private tooFar(value: number, row: number, col: number): InputError {
    if (!Number.isFinite(value)) return this.changed();
    const column = this.stats.input.names?.[col] ?? col;
    const fault = `more than ${MAX_WORKING_VALUE.toExponential()} times the spread away from the fitted data`;
    return cellError(
      'out-of-range',
      { row, column, value },
      `holds ${value}, ${fault}. Check its units, or remove the row.`,
    );
  }
}
