import { type Membership, raise } from '../parts.js';

/**
 * u = clamp((μ / D)^(1/(m − 1)), α, 1), and w = uᵐ above the baseline α and 0 on it. Scalar 0 is μ.
 * The cost is uᵐ D + m μ (1 − u), with D cut off where u reaches the baseline.
 */
export const sparse: Membership = (distances, { memberships, typicalities, weights, terms }, { m, alpha }, [mu]) => {
  for (let i = 0; i < distances.length; i++) {
    const u = Math.max(alpha, raise(Math.min(1, mu[i] / distances[i]), 1 / (m - 1)));
    memberships[i] = u;
    typicalities[i] = u;
    weights[i] = u > alpha ? raise(u, m) : 0;
    terms[0][i] = u * Math.min(distances[i], mu[i]) + m * mu[i] * (1 - u);
  }
};
