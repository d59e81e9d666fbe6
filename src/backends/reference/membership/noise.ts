import { type Membership, raise } from '../parts.js';
import { shareOut } from './fuzzy.js';

/** The fuzzy rule with a noise cluster at the distance δ², scalar 0, from every row. Cluster 0 bears its cost. */
export const noise: Membership = (distances, shares, { m }, [[delta]]) => {
  const [costs] = shares.terms;
  const lost = shareOut(distances, shares, m, delta);
  shares.typicalities.set(shares.memberships);
  for (let i = 0; i < distances.length; i++) costs[i] = shares.weights[i] * distances[i];
  costs[0] += raise(lost, m) * delta;
};
