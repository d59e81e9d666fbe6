import type { Distance } from '../parts.js';

/** D = Σ x ln(x / v) − x + v. The last two terms cancel over a distribution, and keep each term at 0 or more. */
export const kl: Distance = (row, { centers }, cluster) => {
  let sum = 0;
  for (let j = 0; j < row.length; j++) {
    const center = centers[cluster * row.length + j];
    sum += Math.max(0, row[j] * Math.log(row[j] / center) - row[j] + center);
  }
  return sum;
};
