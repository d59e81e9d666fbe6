import { type Membership, raise } from '../parts.js';

/** t = 1 / (1 + (D / η)^(1/(m − 1))) */
export function typicality(distance: number, scale: number, m: number): number {
  return 1 / (1 + raise(distance / scale, 1 / (m - 1)));
}

/** u = t, w = tᵐ, at a cost of tᵐ D + η (1 − t)ᵐ. Scalar 0 is η. */
export const possibilistic: Membership = (distances, { memberships, typicalities, weights, terms }, { m }, [eta]) => {
  for (let i = 0; i < distances.length; i++) {
    const t = typicality(distances[i], eta[i], m);
    memberships[i] = t;
    typicalities[i] = t;
    weights[i] = raise(t, m);
    terms[0][i] = weights[i] * distances[i] + eta[i] * raise(1 - t, m);
  }
};
