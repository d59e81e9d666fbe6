import type { Reduction } from '../parts.js';

export const within: Reduction = (distances, [weights, reach]) =>
  distances.reduce((sum, distance, i) => (distance < reach[i] ? sum + weights[i] : sum), 0);
