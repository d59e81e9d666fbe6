import type { OptionSpecs } from '../../../option-spec.js';
import { TRUE_OR_FALSE } from '../../../option-spec.js';
export interface StartOptions {
  /** Whether to try one more start, from k-means on the one-hot rows. Default true, or false if `init` is given. */
  meansStart: boolean;
}

export const START_OPTIONS: OptionSpecs<StartOptions> = {
  meansStart: { help: 'also start from k-means on the one-hot rows', default: true, ...TRUE_OR_FALSE },
};

/**
 * The share by which another start's objective must undercut that of the density-based start. Among similar optima,
 * that start is the better guide.
 */
export const DENSE_LEAD = 0.25;
