/** The contracts of scanners, which run the passes over rows as the user gave them, before a back end holds them. */

import type { Frame } from './frame.js';
import type { GpuMatrix, Matrix } from './matrix.js';
import type { RowReader } from './sources/reader.js';
import type { DataStats } from './stats/stats.js';
import type { Missing } from './transforms/missing-values.js';

/** Rows in a caller's `GPUBuffer`, with its `GPUDevice`. */
export interface DeviceMatrix extends GpuMatrix {
  device: object;
}

/** Checked rows with their frame, as a `Dataset` has them. */
interface FramedRows {
  stats: DataStats;
  frame: Frame;
}

/** A row is expected to be drawn scale × weight × (base + ‖(values − offset) · factor‖²) times. */
export interface Importance {
  offset: ArrayLike<number>;
  factor: ArrayLike<number>;
  base: number;
  scale: number;
}

/** Gets the values of a drawn row, and how often it was drawn. The array may go on past them, and is reused. */
export type TakeDrawn = (values: ArrayLike<number>, times: number) => void;

/** The scanner of small data and of the `reference` back end. Its passes are plain JavaScript in f64. */
export const HOST_SCANNER: { readonly kind: 'host' } = { kind: 'host' };

/** The scanner that runs WebAssembly on threads. */
export interface ThreadScanner {
  readonly kind: 'threads';
  /** Checks all rows, and fills empty statistics from them. `chunks` are the reader's raw ones. */
  measure(reader: RowReader, stats: DataStats, chunks: AsyncIterable<Matrix>, missing: Missing): Promise<void>;
  /** Draws the complete rows at some rising places in the expected count of draws, and gives that count. */
  draw(rows: FramedRows, importance: Importance, places: Float64Array, take: TakeDrawn): Promise<number>;
  /** Hands out the complete rows as f32 tiles of `height` rows. No batch crosses a multiple of `pieceRows`. */
  pack(
    rows: FramedRows,
    height: number,
    pieceRows: number,
    take: (tiles: Uint8Array, first: number, rows: number) => Promise<void>,
  ): Promise<void>;
}

export type CpuScanner = typeof HOST_SCANNER | ThreadScanner;

/** The scanner that runs WGSL. It declines a pass with false or undefined, and `fallback` then runs it. */
export interface GpuScanner {
  readonly kind: 'gpu';
  readonly fallback: CpuScanner;
  measure(...given: Parameters<ThreadScanner['measure']>): Promise<boolean>;
  /** The values that it hands to `take` are in working coordinates. */
  draw(...given: Parameters<ThreadScanner['draw']>): Promise<number | undefined>;
  /** Frees the rows that `measure` has left on the device, unless a session has taken them over. */
  release(): void;
}

export type Scanner = CpuScanner | GpuScanner;

export function onCpu(scanner: Scanner): CpuScanner {
  return scanner.kind === 'gpu' ? scanner.fallback : scanner;
}
