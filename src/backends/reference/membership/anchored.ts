import type { Membership } from '../parts.js';
import { fuzzy } from './fuzzy.js';

/**
 * The first half of the prototypes are fuzzy clusters, and the second half are their anchors, which take no weight.
 * A row's weights are uᵐ times the mean over the clusters of u exp(−√D), with D its distance from their anchors.
 */
export const anchored: Membership = (distances, shares, constants, scalars) => {
  const clusters = distances.length / 2;
  fuzzy(distances.subarray(0, clusters), shares, constants, scalars);
  let importance = 0;
  for (let i = 0; i < clusters; i++)
    importance += shares.memberships[i] * Math.exp(-Math.sqrt(distances[clusters + i]));
  for (let i = 0; i < clusters; i++) shares.weights[i] *= importance / clusters;
};
