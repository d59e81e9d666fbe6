import type { Membership } from '../parts.js';

/** u = exp(−D / η), w = u, at a cost of u D + η (u ln u − u), which is −η u. Scalar 0 is η. */
export const exponential: Membership = (distances, { memberships, typicalities, weights, terms }, _, [eta]) => {
  for (let i = 0; i < distances.length; i++) {
    memberships[i] = Math.exp(-distances[i] / eta[i]);
    terms[0][i] = -eta[i] * memberships[i];
  }
  typicalities.set(memberships);
  weights.set(memberships);
};
