// What a pass over sparse rows is told. The host writes each as 32-bit words, in this order.

/** The addresses of a shard's arrays: `SHARD_ARRAYS` in backends/sparse-layout.ts. */
@unmanaged
export class Shard {
  starts: usize;
  lengths: usize;
  entropies: usize;
  weights: usize;
  indices: usize;
  values: usize;
  columns: usize;
  columnStarts: usize;
  columnRows: usize;
  columnValues: usize;
}

/** The tables, which have a line for each feature: `tables` in backends/simd/sparse/backend.ts. */
@unmanaged
export class Tables {
  clusters: usize;
  lineBytes: usize;
  centers: usize;
  moments: usize;
  /** ln(1 + c / floor), or 0 under the Euclidean distance. */
  logs: usize;
  /** Each center's own term of the distance, in f32 and in f64. */
  terms: usize;
  exactTerms: usize;
  /** The factors of a move, in f32. */
  factors: usize;
}
