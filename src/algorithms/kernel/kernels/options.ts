import type { KernelFunction } from '../../../engine/kernel-product.js';
import { optionError } from '../../../errors.js';
import type { Settings } from '../../../fitting/options/common.js';
import { above, numberThat, type OptionSpec, type OptionSpecs, oneOf, wholeNumber } from '../../../option-spec.js';

export interface KernelOptions {
  /**
   * The kernel function. Default `'gaussian'`. `'neighbors'` follows a graph of nearest neighbours. With
   * `'precomputed'`, the data is the kernel matrix.
   */
  kernel: 'gaussian' | 'linear' | 'polynomial' | 'neighbors' | 'precomputed';
  /** How many nearest rows each row is linked with, under the kernel `'neighbors'`. Default 15. */
  neighbors?: number;
  /**
   * The width of the Gaussian kernel: σ in exp(−D / 2σ²), on the scaled data. Default: half the median distance
   * between rows.
   */
  sigma?: number;
  /** The degree of the polynomial kernel (gamma x·y + coef0)^degree. Default 2. */
  degree?: number;
  /** The polynomial kernel's factor on x·y. Default: 1 over the mean of x·x. */
  gamma?: number;
  /** The polynomial kernel's constant. Default 1. */
  coef0?: number;
  /** Holds the centers to the span of at most so many rows. Time is then linear in the rows. */
  landmarks?: number;
}

export const MAX_DEGREE = 10;
export const MAX_NEIGHBORS = 256;
const MAX_LANDMARKS = 2048;

/** Refuses an option that the chosen kernel would not use. */
export function onlyWith(...kernels: KernelOptions['kernel'][]): Pick<OptionSpec, 'verify'> {
  return {
    verify(name: string, value: unknown, settings: Settings): void {
      const { kernel } = settings as Settings & KernelOptions;
      if (value === undefined || value === false || kernels.includes(kernel)) return;
      throw optionError(name, value, `does not go with the ${kernel} kernel. Leave it out.`);
    },
  };
}

export const KERNEL_OPTIONS: OptionSpecs<KernelOptions> = {
  kernel: {
    help: 'the kernel; with precomputed, the data is the kernel matrix',
    default: 'gaussian',
    ...oneOf('gaussian', 'linear', 'polynomial', 'neighbors', 'precomputed'),
    verify(_name: string, kernel: unknown, { scale }: Settings): void {
      if (kernel !== 'precomputed' || scale === 'none') return;
      throw optionError('scale', scale, `is '${scale}', but a precomputed kernel cannot be scaled. Leave it out.`);
    },
  },
  neighbors: {
    help: 'the nearest rows that each is linked with (default: 15)',
    ...wholeNumber(2, MAX_NEIGHBORS),
    ...onlyWith('neighbors'),
  },
  sigma: { help: 'the width of the gaussian kernel (default: from the data)', ...above(0), ...onlyWith('gaussian') },
  degree: {
    help: 'the degree of the polynomial kernel (default: 2)',
    ...wholeNumber(1, MAX_DEGREE),
    ...onlyWith('polynomial'),
  },
  gamma: {
    help: "the polynomial kernel's factor on x·y (default: from the data)",
    ...above(0),
    ...onlyWith('polynomial'),
  },
  coef0: {
    help: "the polynomial kernel's constant (default: 1)",
    ...numberThat('of 0 or more', (value) => value >= 0),
    ...onlyWith('polynomial'),
  },
  landmarks: {
    help: 'approximate with so many rows, for time that is linear in the rows (default: exact)',
    ...wholeNumber(1, MAX_LANDMARKS),
    ...onlyWith('gaussian', 'linear', 'polynomial'),
  },
};

/** A squared length of 1 in a kernel's feature space, in the user's units. `unit` is the unit of the rows' frame. */
export function squaredUnitOf(
  { kernel, gamma = 1, degree = 2 }: KernelOptions,
  unit: number,
  working?: KernelFunction,
): number {
  if (kernel === 'precomputed') return unit;
  if (kernel === 'linear') return unit ** 2;
  return kernel === 'polynomial' && working ? ((gamma * unit ** 2) / working.rate) ** degree : 1;
}
