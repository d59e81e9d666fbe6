import type { Accumulate } from '../parts.js';

/** Σ w g, then bands of Σ w gⱼ gₖ, with g = x − v. The variances are the first of those bands alone. */
export const covariances: Accumulate = (row, weight, moments, { centers }, cluster) => {
  const features = row.length;
  for (let j = 0; j < features; j++) {
    const weighted = weight * (row[j] - centers[cluster * features + j]);
    moments[j] += weighted;
    for (let at = features + j, k = j; at < moments.length; at += features, k = (k + 1) % features) {
      moments[at] += weighted * (row[k] - centers[cluster * features + k]);
    }
  }
};
