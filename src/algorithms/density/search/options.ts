import type { Sample } from '../../../data/points.js';
import type { Run } from '../../../engine/scheduler.js';

/** One way to start sub-clusters and to link them. */
export interface Linkage {
  starts: Sample;
  /** Each sub-cluster's root, which the sub-clusters of one cluster share. An empty one has −1. */
  rootsOf(run: Run): Int32Array;
}

export interface CdibmOptions {
  /**
   * What makes sub-clusters one cluster: no valley of the `'density'` between them,
   * or the paper's `'overlap'` of their Gaussians. Default `'density'`, unless `k`, `alpha` or `overlap` is given.
   */
  link: 'density' | 'overlap';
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
