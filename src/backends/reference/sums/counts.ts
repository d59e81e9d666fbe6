import type { Accumulate } from '../parts.js';

/** Σ w over the rows of each category. */
export const counts: Accumulate = (row, weight, moments) => {
  for (let j = 0; j < row.length; j++) moments[row[j]] += weight;
};
