/**
 * The contract of the `kernelProduct` pass, K(X, Y) · W. Its operands come from the host, since X may be the data, a
 * piece of it or some landmarks. Handing them over is linear in their rows, and the product is quadratic.
 */
import type { Budget } from '../data/memory.js';
import type { Points } from '../math/arrays.js';
import type { BackendName, Tuning } from './session.js';

/** The kernel functions. Each name is a file in `shaders/kernel/` and in each back end. */
export type KernelName = 'gaussian' | 'polynomial' | 'precomputed';

/** A kernel with its constants: exp(−rate ‖x − y‖²), or (rate x·y + offset)^degree, or the value of x in y's column. */
export interface KernelFunction {
  name: KernelName;
  rate: number;
  offset: number;
  degree: number;
}

export const PRECOMPUTED: KernelFunction = { name: 'precomputed', rate: 1, offset: 0, degree: 1 };

/** A back end keeps the latest operands loaded, and knows them by identity. */
export interface Operands {
  kernel: KernelFunction;
  rows: Points;
  targets: Points;
  /** Whether many products will follow, so that the matrix is worth keeping if it fits. */
  reused?: boolean;
}

/** The rows of W that are not all 0. The other targets cost nothing. */
export interface SparseCoefficients {
  indices: readonly number[];
  columns: number;
  /** The rows of W that `indices` names, as indices × columns. */
  coefficients: Float64Array;
}

/**
 * A batch of rank-one updates of the last result R, which stays on the back end: R ← R · diag(keep) + K · W. The rows
 * before `first` are left behind, and only so many `rows` come back.
 */
export interface RankOneUpdates {
  keep: Float64Array;
  /** The first row that comes back: a multiple of `BATCH_ROWS`. */
  first: number;
  rows: number;
}

/** The rows in a batch of rank-one updates. It is a whole number of tiles on every back end. */
export const BATCH_ROWS = 256;

export interface KernelMultiplier {
  readonly backend: BackendName;
  readonly epsilon: number;
  /** Computes K · W, as rows × columns. */
  kernelProduct(operands: Operands, terms: SparseCoefficients, revision?: RankOneUpdates): Promise<Float64Array>;
  close(): Promise<void>;
}

export interface MultiplierRequest {
  /** Rows × targets × features of a usual product. */
  work: number;
  checkCancelled(): Promise<void>;
  threads?: number;
  budget: Budget;
  tuning: Tuning;
}

const LARGEST_MATRIX_BYTES = 2 ** 28;

/** Whether to build the matrix once and keep it, at so many bytes a value. */
export function shouldCacheMatrix(
  { kernel, rows, targets, reused }: Operands,
  bytes: number,
  { tile }: Budget,
): boolean {
  const fits = rows.rows * targets.rows * bytes <= Math.min(tile, LARGEST_MATRIX_BYTES);
  return kernel.name !== 'precomputed' && reused === true && fits;
}

/** The rank-one updates that make a plain product: nothing of the last result is kept. */
export function withoutUpdates({ rows }: Operands, { columns }: SparseCoefficients): RankOneUpdates {
  return { keep: new Float64Array(columns), first: 0, rows: rows.rows };
}

/** The terms of a dense targets × columns matrix. */
export function sparseCoefficients(dense: Float64Array, columns: number): SparseCoefficients {
  const indices: number[] = [];
  const coefficients = new Float64Array(dense.length);
  for (let at = 0; at < dense.length; at += columns) {
    let counts = false;
    for (let column = 0; column < columns; column++) {
      coefficients[indices.length * columns + column] = dense[at + column];
      counts ||= dense[at + column] !== 0;
    }
    if (counts) indices.push(at / columns);
  }
  return { indices, columns, coefficients: coefficients.subarray(0, indices.length * columns) };
}

/** Every target, and no column: what a matrix is built from. */
export function allTargets({ targets }: Operands): SparseCoefficients {
  return {
    indices: Array.from({ length: targets.rows }, (_, at) => at),
    columns: 0,
    coefficients: new Float64Array(0),
  };
}
