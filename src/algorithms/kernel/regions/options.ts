import type { OutlierOptions } from '../../possibilistic/common/outliers.js';
import type { KernelOptions } from '../kernels/options.js';

export interface OneClassOptions extends Omit<KernelOptions, 'kernel' | 'neighbors'>, OutlierOptions {
  /** The kernel function. Default `'gaussian'`. With `'precomputed'`, the data is the kernel matrix. */
  kernel: Exclude<KernelOptions['kernel'], 'neighbors'>;
  /** η, a squared radius in feature space. Default: `etaScale` times the rows' variance there. */
  eta?: number;
  /** A factor on the estimated η: the paper's γ. Default 1. */
  etaScale: number;
  /** Whether to cut the rows that are no outliers into connected clusters, of any shape. Default false. */
  connect: boolean;
  /**
   * The fewest rows in a cluster under `connect`. Smaller regions are outliers. Default: 1% of the rows, and at least
   * 3.
   */
  minClusterSize?: number;
}
