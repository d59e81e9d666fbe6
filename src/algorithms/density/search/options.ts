export interface CdibmOptions {
  /** The neighbours in each orthant. Default 6. */
  k: number;
  /** The share of a Gaussian that sets the bound for merging. Default 0.3. */
  alpha: number;
  /** A factor on the bound for merging sub-clusters: the larger, the more is merged. Default 0.7. */
  overlap: number;
  /** The fuzzifier of the sub-clusters. Default 1.1. */
  m: number;
  /** The most sub-clusters. If the density has more peaks, a well spread choice of them is taken. Default 256. */
  maxSubclusters: number;
}
