import { squaredDistance } from '../../../math/arrays.js';
import type { KernelValue } from '../parts.js';

/** K = exp(−rate ‖x − y‖²) */
export const gaussian: KernelValue = ({ rate }, { values, features }, row, targets, target) =>
  Math.exp(-rate * squaredDistance(values, row, targets.values, target, features));
