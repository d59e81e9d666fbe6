/** What the readers of data agree on: its rows as chunks, and the statistics of one reading of them. */

import type { Codebook } from './codebook.js';
import type { Frame } from './frame.js';
import type { Matrix } from './matrix.js';

/** Any kind of `Data` in one form: small chunks of one width, readable again and again. */
export interface Input {
  names: readonly string[] | null;
  /** Named columns that were left out because they hold no numbers. */
  ignored: readonly string[];
  /** Whether reading it again may cost more than reading a binary file. */
  slow?: boolean;
  /** What the values stand for, if they are the codes of categories. */
  codebook?: Codebook;
  /** Present if the rows lie on other machines. Then `chunks` cannot be called. */
  remote?: RemoteRows;
  chunks(): AsyncIterable<Matrix>;
}

/** What rows on other machines do in place of being read. `RemotePasses` has the rest. */
export interface RemoteRows {
  stats(input: Input): Promise<DataStats>;
  /** The weighted sums of the values and of their squares, as `sumMoments` gives them. */
  moments(dataset: { frame: Frame; weightUnit: number }): Promise<Float64Array[]>;
  digest(): string;
}

/** What one reading of the data tells. */
export interface DataStats {
  input: Input;
  weights: ArrayLike<number> | null;
  /** The number of all rows, the skipped ones too. */
  rows: number;
  features: number;
  /** The incomplete rows, in order. Of rows on other machines, only how many. */
  skipped: number[];
  totalWeight: number;
  /**
   * Each feature's least value, over the rows that carry weight. `max` and `sum`, Σ weight · value, are over the same
   * rows.
   */
  min: Float64Array;
  max: Float64Array;
  sum: Float64Array;
  /** A few of those rows, evenly spaced: every `stride`-th of the `counted`. */
  spaced: { rows: ArrayLike<number>[]; stride: number; counted: number };
}
