import type { Reduction } from '../parts.js';

export const lengths: Reduction = (distances, [weights]) =>
  distances.reduce((sum, distance, i) => sum + weights[i] * Math.sqrt(distance), 0);
