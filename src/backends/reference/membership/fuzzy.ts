import { type Membership, raise, type Shares, smallest } from '../parts.js';

/** u ∝ (nearest / D)^(1/(m − 1)), w = uᵐ. The ratio lies in [0, 1] for any m, and is 1 on a center. */
export const fuzzy: Membership = (distances, shares, { m }) => {
  shareOut(distances, shares, m, Number.POSITIVE_INFINITY);
};

/** The fuzzy rule with one more cluster, at the distance `rival`. Returns that cluster's membership. */
export function shareOut(distances: Float64Array, { memberships, weights }: Shares, m: number, rival: number): number {
  const nearest = Math.min(smallest(distances), rival);
  const power = 1 / (m - 1);
  const lost = raise(nearest / rival, power);
  let total = lost;
  for (let i = 0; i < distances.length; i++) {
    memberships[i] = distances[i] === nearest ? 1 : raise(nearest / distances[i], power);
    total += memberships[i];
  }
  for (let i = 0; i < distances.length; i++) {
    memberships[i] /= total;
    weights[i] = raise(memberships[i], m);
  }
  return lost / total;
}
