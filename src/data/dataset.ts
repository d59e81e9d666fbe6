import { InputError } from '../errors.js';
import type { Pulse } from '../pulse.js';
import { count, show } from '../text.js';
import { type Frame, factors, nearestPowerOfTwo, REACH } from './frame.js';
import { chunkRows, type Matrix } from './matrix.js';
import type { Survey } from './survey.js';

/** Consecutive rows in working coordinates. Its arrays are overwritten by the next block. */
export interface Block {
  /** The index of the first row, skipped rows not counted. */
  first: number;
  rows: number;
  /** rows × features. */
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
  readonly oneRow: number;
  private readonly offset: Float64Array;
  private readonly factor: Float64Array;

  constructor(
    readonly survey: Survey,
    readonly frame: Frame,
    readonly pulse: Pulse,
    /** For rows of categories, the number of their slots. */
    readonly categories: number = survey.input.codebook?.starts.at(-1) ?? 0,
  ) {
    this.rows = survey.rows - survey.skipped.length;
    this.features = survey.features;
    this.weighted = survey.weights !== null;
    this.weightUnit = nearestPowerOfTwo(survey.totalWeight / this.rows);
    this.totalWeight = survey.totalWeight / this.weightUnit;
    this.oneRow = Math.min(1 / this.weightUnit, this.totalWeight / survey.typical.counted);
    this.offset = Float64Array.from(frame.offset);
    this.factor = factors(frame);
  }

  async *blocks(): AsyncIterable<Block> {
    const capacity = Math.min(chunkRows(this.features), this.survey.rows);
    const values = new Float64Array(capacity * this.features);
    const block: Block = { first: 0, rows: 0, values, weights: new Float64Array(capacity).fill(1) };
    let read = 0;
    for await (const chunk of this.survey.input.chunks()) {
      if (read + chunk.rows > this.survey.rows || chunk.cols !== this.features) throw this.changed();
      block.first += block.rows;
      this.fill(block, chunk, read);
      read += chunk.rows;
      if (block.rows > 0) yield block;
      await this.pulse();
    }
    if (read !== this.survey.rows) throw this.changed();
  }

  private fill(block: Block, { data, rows, cols }: Matrix, read: number): void {
    const { offset, factor, weightUnit } = this;
    const { skipped, weights } = this.survey;
    const { values } = block;
    const gap = skipped[read - block.first] ?? Number.POSITIVE_INFINITY;
    if (gap >= read + rows && !weights && intoFrame(data, offset, factor, values)) {
      block.rows = rows;
      return;
    }
    let kept = 0;
    for (let row = 0; row < rows; row++) {
      const passed = read + row - block.first - kept;
      if (passed < skipped.length && skipped[passed] === read + row) continue;
      for (let col = 0; col < cols; col++) {
        const value = (data[row * cols + col] - offset[col]) * factor[col];
        if (!(Math.abs(value) <= REACH)) throw this.tooFar(data[row * cols + col], read + row, col);
        values[kept * cols + col] = value;
      }
      if (weights) block.weights[kept] = weights[read + row] / weightUnit;
      kept++;
    }
    block.rows = kept;
  }

  private changed(): InputError {
    const remedy = 'Every call of chunks() must give the same rows, and the data must not change during a fit.';
    const message = `The data had ${count(this.survey.rows, 'row')}, and differed when read again. ${remedy}`;
    return new InputError('source-changed', message);
  }

  private tooFar(value: number, row: number, col: number): InputError {
    if (!Number.isFinite(value)) return this.changed();
    const column = this.survey.input.names?.[col] ?? col;
    const fault = `more than ${REACH.toExponential()} times the spread away from the fitted data`;
    const message = `Row ${row}, column ${show(column)} holds ${value}, ${fault}. Check its units, or remove the row.`;
    return new InputError('out-of-range', message, { row, column });
  }
}

/** The quick way for whole rows, a column at a time. False if a value is out of reach. */
function intoFrame(data: Matrix['data'], offset: Float64Array, factor: Float64Array, into: Float64Array): boolean {
  const cols = offset.length;
  for (let col = 0; col < cols; col++) {
    const origin = offset[col];
    const times = factor[col];
    for (let at = col; at < data.length; at += cols) {
      const value = (data[at] - origin) * times;
      if (!(Math.abs(value) <= REACH)) return false;
      into[at] = value;
    }
  }
  return true;
}
