import type { Accumulate } from '../parts.js';

/** Σ w x */
export const means: Accumulate = (row, weight, moments) => {
  for (let j = 0; j < row.length; j++) moments[j] += weight * row[j];
};
