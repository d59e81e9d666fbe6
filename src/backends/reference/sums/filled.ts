import type { Accumulate } from '../parts.js';

/** Σ w x, with v for a missing x */
export const filled: Accumulate = (row, weight, moments, { centers }, cluster) => {
  for (let j = 0; j < row.length; j++)
    moments[j] += weight * (Number.isNaN(row[j]) ? centers[cluster * row.length + j] : row[j]);
};
