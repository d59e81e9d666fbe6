import type { Distance } from '../parts.js';

/** σ²(2 − 2K) with K = exp(−rate · gap²) and rate = 1 / 2σ². At rate 0 it is gap². */
export function kernelSquare(gap: number, rate: number): number {
  return rate > 0 ? -Math.expm1(-rate * gap * gap) / rate : gap * gap;
}

/** D = Σ ω σ²(2 − 2K), with a kernel for each feature. Scalar 0 is the rate. */
export const gaussian: Distance = (row, { centers, metric, scalars }, cluster) => {
  let sum = 0;
  for (let j = 0, at = cluster * row.length; j < row.length; j++, at++) {
    sum += metric[at] * kernelSquare(row[j] - centers[at], scalars[0][cluster]);
  }
  return sum;
};
