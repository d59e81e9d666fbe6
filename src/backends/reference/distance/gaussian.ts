import type { Distance } from '../parts.js';

/** σ²(2 − 2K) with K = exp(−rate · difference²) and rate = 1 / 2σ². At rate 0 it is difference². */
export function kernelSquare(difference: number, rate: number): number {
  return rate > 0 ? -Math.expm1(-rate * difference * difference) / rate : difference * difference;
}

/** D = Σ ω σ²(2 − 2K), with a kernel for each feature. Scalar 0 is the rate. */
export const gaussian: Distance = (row, { centers, geometry, scalars }, cluster) => {
  let sum = 0;
  for (let j = 0, at = cluster * row.length; j < row.length; j++, at++) {
    sum += geometry[at] * kernelSquare(row[j] - centers[at], scalars[0][cluster]);
  }
  return sum;
};
