import { type Membership, smallest } from '../parts.js';

/** u ∝ (nearest / D)^(1/(m − 1)), w = uᵐ. The ratio lies in [0, 1] for any m, and is 1 on a center. */
export const fuzzy: Membership = (distances, { memberships, weights }, { m }) => {
  const nearest = smallest(distances);
  let total = 0;
  for (let i = 0; i < distances.length; i++) {
    const ratio = distances[i] === nearest ? 1 : nearest / distances[i];
    memberships[i] = m === 2 ? ratio : ratio ** (1 / (m - 1));
    total += memberships[i];
  }
  for (let i = 0; i < distances.length; i++) {
    memberships[i] /= total;
    weights[i] = m === 2 ? memberships[i] * memberships[i] : memberships[i] ** m;
  }
};
