import { ON_CENTER } from '../../../engine/passes.js';
import { type Membership, raise } from '../parts.js';
import { fuzzy } from './fuzzy.js';

/**
 * u is fuzzy, t = D^(−1/(η − 1)) / Z, and w = uᵐ + t^η. Scalar 0 is log₂ Z, where Z makes the typicalities of all rows
 * add up to 1. The last tally is what they do add up to, before any is cut off at 1.
 */
export const fpcm: Membership = (distances, shares, constants, scalars) => {
  const { typicalities, weights, terms } = shares;
  const { eta } = constants;
  fuzzy(distances, shares, constants, scalars);
  for (let i = 0; i < distances.length; i++) {
    const exponent = -Math.log2(Math.max(distances[i], ON_CENTER)) / (eta - 1) - scalars[0][i];
    terms[1][i] = 2 ** Math.min(exponent, 60);
    typicalities[i] = Math.min(1, terms[1][i]);
    weights[i] += raise(typicalities[i], eta);
    terms[0][i] = weights[i] * distances[i];
  }
};
