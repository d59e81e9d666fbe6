import type { Accumulate, Matching } from '../parts.js';

/** Σ w g, Σ w p, Σ w g pᵀ and Σ w p pᵀ, where g is a row and p its nearest point, both from the center. */
export const matches: Accumulate = (row, weight, moments, prototypes, cluster, distance) => {
  const [restX, restY] = (distance as Matching).rest(row, prototypes, cluster);
  const x = row[0] - prototypes.centers[2 * cluster];
  const y = row[1] - prototypes.centers[2 * cluster + 1];
  const p = x - restX;
  const q = y - restY;
  for (const [at, term] of [x, y, p, q, x * p, x * q, y * p, y * q, p * p, p * q, q * q].entries())
    moments[at] += weight * term;
};
