import { kernelSquare } from '../distance/gaussian.js';
import type { Accumulate } from '../parts.js';

/** Σ w K g, Σ w K and Σ w σ²(2 − 2K), with g = x − v. Scalar 0 is the rate, 1 / 2σ². */
export const gaussians: Accumulate = (row, weight, moments, { centers, scalars }, cluster) => {
  const features = row.length;
  const rate = scalars[0][cluster];
  for (let j = 0; j < features; j++) {
    const difference = row[j] - centers[cluster * features + j];
    const kernel = Math.exp(-rate * difference * difference);
    moments[j] += weight * kernel * difference;
    moments[features + j] += weight * kernel;
    moments[2 * features + j] += weight * kernelSquare(difference, rate);
  }
};
