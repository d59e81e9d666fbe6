/** What the readers of data agree on: its rows as chunks, and the statistics of one reading of them. */

import type { Warning } from '../errors.js';
import type { Points } from '../math/arrays.js';
import type { Codebook } from './columns/codebook.js';
import type { Frame } from './frame.js';
import type { Category, GpuMatrix, Matrix } from './matrix.js';

/** Any kind of `Data` in one form: small chunks of one width, readable again and again. */
export interface Input {
  names: readonly string[] | null;
  /** What the choice of its columns left out or assumed. */
  notices?: readonly Warning[];
  /** The number of rows, where that is known before they are read. */
  rows?: number;
  /** Whether reading it again may cost more than reading a binary file. */
  slow?: boolean;
  /** What the values stand for, if they are the codes of categories. */
  codebook?: Codebook;
  /** The statistics of the same rows, if `loadData` has them on a back end. */
  loaded?: DataStats;
  /** Present if the rows lie in a `GPUBuffer`. Then `chunks` copies them to the host. */
  onDevice?: BufferRows;
  /** Present if the rows lie on other machines. Then `chunks` cannot be called. */
  remote?: RemoteRows;
  /** The columns of categories that its last features stand for. */
  encoding?: readonly EncodedColumn[];
  /** Present if `chunks` does to other rows what a scanner does faster. */
  raw?: RawRows;
  chunks(): AsyncIterable<Matrix>;
}

/** A column of categories that has become one feature for each category: 1 in that category's rows, and 0 in the others. */
export interface EncodedColumn {
  name: string;
  categories: Category[];
  /** Each category's share of the fitted rows. A row of any other category gets these in place of 0 and 1. */
  shares: number[];
}

/** What a scanner does to rows before each of its passes. */
export interface RowSteps {
  /** The values within these ranges become NaN. */
  markers: readonly (readonly [low: number, high: number])[];
  /** Each row is scaled to length 1, under `'correlation'` after its mean is taken away. */
  direction?: 'cosine' | 'correlation';
}

/** Rows that some steps have yet to be done to. `onHost` does them where there is no scanner. */
interface RawRows {
  chunks(): AsyncIterable<Matrix>;
  steps: RowSteps;
  onHost(chunks: AsyncIterable<Matrix>): AsyncIterable<Matrix>;
}

/** Rows in a caller's `GPUBuffer`, with its `GPUDevice`. */
export interface BufferRows extends GpuMatrix {
  device: object;
}

/** What rows on other machines do in place of being read. `RemotePasses` has the rest. */
export interface RemoteRows {
  stats(input: Input): Promise<DataStats>;
  /** The weighted sums of the values and of their squares, as `sumMoments` gives them. */
  moments(dataset: { frame: Frame; weightUnit: number }): Promise<Float64Array[]>;
  digest(): string;
}

/** What one reading of the data tells. */
export interface DataStats extends Scanners {
  input: Input;
  weights: ArrayLike<number> | null;
  /** The number of all rows, the skipped ones too. */
  rows: number;
  features: number;
  /** The rows that were left out as incomplete, in order. Of rows on other machines, only how many. */
  skipped: number[];
  /** Whether rows with missing values were kept. Each feature's statistics are then over the rows that have it. */
  hasMissing?: boolean;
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
  /** Each feature's weighted mean, as its difference from a pivot, and its variance. A scanner takes them in the same reading. */
  moments?: {
    pivot: Float64Array;
    mean: Float64Array;
    variance: Float64Array;
    /** The weight of the rows that have each feature. */
    weights: Float64Array;
  };

  /** Present if `loadData` has these rows on a back end. */
  resident?: Resident;
}

/** Rows that stay on a back end between calls. */
interface Resident {
  /** The options of `loadData` that a fit takes over. */
  options: Record<string, unknown>;
  /** The coordinates that the back end has them in. */
  frame: Frame;
  /** Waits until no other call uses them, and gives the function that ends this call's turn. */
  acquire(signal?: AbortSignal): Promise<() => void>;
  /** The session that holds them. It is a `Session`, which this folder does not know. */
  session: object;
  /** The latest sample that a fit drew, with what decided it. */
  sample?: { key: string; rows: Points & { weights: Float64Array } };
}

/** What to do with an incomplete row. */
export type Missing = 'error' | 'skip' | 'keep';

/** Checked rows with their frame, as a `Dataset` has them. */
interface FramedRows {
  stats: DataStats;
  frame: Frame;
}

/** The number of times that a row is expected to be drawn is scale × its weight × (base + ‖(values − offset) · factor‖²). */
export interface Importance {
  offset: ArrayLike<number>;
  factor: ArrayLike<number>;
  base: number;
  scale: number;
}

/** Gets the values of a drawn row, and how often it was drawn. The array may go on past them, and is reused. */
export type TakeDrawn = (values: ArrayLike<number>, times: number) => void;

/** The passes over the rows as the user gave them, before a back end holds them, on the CPU. */
export interface RowScanner {
  /** Checks all rows, and fills empty statistics from them. */
  measure(stats: DataStats, chunks: AsyncIterable<Matrix>, missing: Missing): Promise<void>;
  /** Draws the complete rows at some rising places in the expected count of draws, and gives that count. */
  draw(rows: FramedRows, importance: Importance, places: Float64Array, take: TakeDrawn): Promise<number>;
  /** Hands out the complete rows as f32 tiles of `height` rows. No batch of tiles crosses a multiple of `pieceRows`. */
  pack(
    rows: FramedRows,
    height: number,
    pieceRows: number,
    take: (tiles: Uint8Array, first: number, rows: number) => Promise<void>,
  ): Promise<void>;
}

/** The same passes on a GPU, whose sessions then pack the rows themselves. It may decline a pass, with false or undefined. */
export interface GpuScanner {
  measure(...given: Parameters<RowScanner['measure']>): Promise<boolean>;
  draw(...given: Parameters<RowScanner['draw']>): Promise<number | undefined>;
}

/** What runs the passes over rows that are too many for the host. */
export interface Scanners {
  scanner?: RowScanner;
  gpuScanner?: GpuScanner;
}

/** What the choice of scanners depends on: the number of values, which is 0 if it is unknown, and their type. */
export interface ScanShape {
  cells: number;
  isF32: boolean;
}

export type OpenScanners = (shape: ScanShape) => Promise<Scanners>;
