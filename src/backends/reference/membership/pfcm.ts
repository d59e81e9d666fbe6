import { type Membership, raise } from '../parts.js';
import { fuzzy } from './fuzzy.js';
import { typicality } from './possibilistic.js';

/** u is fuzzy, t is possibilistic in b D / γ, and w = a uᵐ + b t^η, at a cost of w D + γ (1 − t)^η. Scalar 0 is γ. */
export const pfcm: Membership = (distances, shares, constants, scalars) => {
  const { typicalities, weights, terms } = shares;
  const { a, b, eta } = constants;
  const [gamma] = scalars;
  fuzzy(distances, shares, constants, scalars);
  for (let i = 0; i < distances.length; i++) {
    typicalities[i] = typicality(b * distances[i], gamma[i], eta);
    weights[i] = a * weights[i] + b * raise(typicalities[i], eta);
    terms[0][i] = weights[i] * distances[i] + gamma[i] * raise(1 - typicalities[i], eta);
  }
};
