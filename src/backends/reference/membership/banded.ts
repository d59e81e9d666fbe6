import { CUT_OFF } from '../../../engine/passes.js';
import type { Membership } from '../parts.js';

/** u = 1 / (1 + D / η) and w = u², cut off at D = `CUT_OFF` · η. Scalar 0 is η. Its own tally is Σ u within D ≤ η. */
export const banded: Membership = (distances, { memberships, typicalities, weights, terms }, _, [eta]) => {
  for (let i = 0; i < distances.length; i++) {
    const distance = Math.min(distances[i], CUT_OFF * eta[i]);
    const near = eta[i] / (eta[i] + distance);
    const u = distance < CUT_OFF * eta[i] ? near : 0;
    memberships[i] = u;
    typicalities[i] = u;
    weights[i] = u * u;
    terms[0][i] = distance * near;
    terms[1][i] = distance <= eta[i] ? u : 0;
  }
};
