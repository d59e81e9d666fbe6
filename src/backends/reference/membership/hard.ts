import { type Membership, smallest } from '../parts.js';

/** u = 1 for the nearest cluster, the first of them in a tie, and 0 for the others. */
export const hard: Membership = (distances, { memberships, weights }) => {
  memberships.fill(0)[distances.indexOf(smallest(distances))] = 1;
  weights.set(memberships);
};
