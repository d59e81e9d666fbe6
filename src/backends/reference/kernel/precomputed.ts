import type { KernelValue } from '../parts.js';

/** A row holds its kernel value with each target. */
export const precomputed: KernelValue = (_kernel, { values, features }, row, _targets, target) =>
  values[row * features + target];
