/** The passes behind a graph of nearest neighbours. Their operands come from the host, and are linear in the rows. */
import type { Points } from '../math/arrays.js';
import type { BackendName } from './session.js';

/** Each query's k nearest targets, the nearest first. Both lists are queries × k. */
export interface Neighbours {
  indices: Int32Array;
  /** The squared distances. */
  distances: Float32Array | Float64Array;
}

/** A matrix in compressed rows: the entries of row r are those from `starts[r]` up to `starts[r + 1]`. */
export interface SparseMatrix {
  starts: Int32Array;
  columns: Int32Array;
  values: Float32Array | Float64Array;
}

export interface GraphBackend {
  readonly backend: BackendName;
  readonly epsilon: number;
  /**
   * There must be k targets or more. Of two that are equally far, the earlier is nearer.
   * Where all pairs are compared, targets in a random order are quickest.
   */
  neighbours(queries: Points, targets: Points, k: number): Promise<Neighbours>;
  /**
   * Multiplies a dense matrix by a sparse one from the left, so many times. More than once takes a square one. The
   * result may lie in `room`, which spares a caller of many products their garbage.
   */
  sparseProduct(sparse: SparseMatrix, dense: Points, times: number, room?: Float64Array): Promise<Points>;
  close(): Promise<void>;
}
