/**
 * The contract of passes whose centers are expansions in a kernel's feature space, v = Σ β Φ(y), over the points y of a
 * basis. A center is then its place among the features, which is only reported, followed by its coefficients β.
 */
import type { Dataset } from '../data/dataset.js';
import type { Points } from '../math/arrays.js';
import type { KernelFunction, KernelMultiplier, Operands, SparseCoefficients } from './kernel-product.js';
import type { Loop, LoopPlan } from './loop.js';
import type { Assignment, Prototypes, Recipe, Sums } from './passes.js';

/** Centers with all that the distance of a row needs: D = K(x, x) − 2 Σ β K(x, y) + ‖v‖². */
export interface Expansion {
  kernel: KernelFunction;
  /** The points y that the centers are combined from. Under a precomputed kernel they have no features. */
  basis: Points;
  terms: SparseCoefficients;
  /** Each center's squared length, ‖v‖². */
  norms: Float64Array;
}

/** The number of rounding errors of its terms within which such a distance counts as 0. */
export const CANCELLED = 4;

export interface ExpansionRows {
  dataset: Dataset;
  /** K(x, x) of each row, or null if it is 1 for all. */
  selves: Float32Array<ArrayBuffer> | null;
}

/**
 * What holds the centers to the span of the first points of the basis, the landmarks.
 * With their kernel matrix as T Tᵀ, each matrix is stored column by column.
 */
export interface Projection {
  landmarks: number;
  /** T⁻¹ and its transpose, which turn Σ w K(x, landmark) into coefficients. */
  solvers: [Float32Array, Float32Array];
  /**
   * The matrix M of the whole basis for which, with z = M β, ‖v‖² is Σ z² over the landmarks plus Σ β z over the other
   * points. Unlike β · K β, that does not cancel.
   */
  lengths: Float32Array;
}

/** The rows and the basis of a fit. A back end knows it by identity. */
export interface ExpansionPlan {
  /** The operands of K(basis, basis). */
  operands: Operands;
  rows: ExpansionRows;
  /** The projection onto landmarks. Without one, the basis begins with the rows themselves. */
  projection?: Projection;
  /** Rounding alone can move a center by so many times `epsilon` times its length. */
  roundingSteps: number;
}

/** The passes of a device that keeps coefficients, rule and update. Null and false say that the work is too large. */
export interface ExpansionPasses {
  sweep(plan: ExpansionPlan, recipe: Recipe, prototypes: Prototypes): Promise<Sums | null>;
  loop(plan: ExpansionPlan, loop: LoopPlan): Promise<Loop | null>;
  assign(
    centers: Expansion,
    rows: ExpansionRows,
    recipe: Recipe,
    scalars: Float64Array[],
    into: Assignment,
  ): Promise<boolean>;
}

/** A back end's kernel products, with those passes if it has them. */
export interface ExpansionBackend extends KernelMultiplier {
  readonly passes?: ExpansionPasses;
}
