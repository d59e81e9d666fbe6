/** What a model keeps of limits on the sizes of its clusters. */

export interface SizeOptions {
  /** The fewest rows in a cluster, or with `weights` its least weight: one number, or one for each cluster. */
  minClusterSize?: number | readonly number[];
  /** The most rows in a cluster, or with `weights` its greatest weight: one number, or one for each cluster. */
  maxClusterSize?: number | readonly number[];
  /** Whether the clusters' sizes are to be as equal as can be. Default false. */
  balanced?: boolean;
}

/** The rows of a fit whose labels the prices alone might not give. */
export interface BorderRows {
  /** Their positions, in rising order. */
  rows: number[];
  labels: number[];
  /** A number that follows from each one's values, to know it again by. */
  marks: number[];
}

/** Present in a model whose limits have moved any row. */
export interface LimitState {
  /** What is added to the squared distance from each center, in the frame's coordinates. */
  prices: number[];
  border: BorderRows;
  /** The weight of all rows of the fit, which the limits are shares of. */
  weight: number;
}
