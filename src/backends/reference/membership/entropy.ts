import { type Membership, smallest } from '../parts.js';

/** u ∝ α exp(−D / ν), w = u, at a cost of u D + ν u ln(u / α). The scalars are ν and −ν ln α. */
export const entropy: Membership = (distances, { memberships, weights, terms: [costs] }, _, [[nu], offsets]) => {
  for (let i = 0; i < distances.length; i++) memberships[i] = distances[i] + offsets[i];
  const nearest = smallest(memberships);
  let total = 0;
  for (let i = 0; i < distances.length; i++) {
    memberships[i] = Math.exp((nearest - memberships[i]) / nu);
    total += memberships[i];
  }
  const freeEnergy = nearest - nu * Math.log(total);
  for (let i = 0; i < distances.length; i++) {
    memberships[i] /= total;
    weights[i] = memberships[i];
    costs[i] = memberships[i] * freeEnergy;
  }
};
