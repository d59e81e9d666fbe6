import type { Membership } from '../parts.js';
import { fuzzy } from './fuzzy.js';

/** The fuzzy rule on the distances less the sizes of the crisp kernels, scalar 0. Inside a kernel that is 0. */
export const fcs: Membership = (distances, shares, constants, scalars) => {
  const [kernels] = scalars;
  const [costs] = shares.terms;
  fuzzy(
    distances.map((distance, i) => Math.max(0, distance - kernels[i])),
    shares,
    constants,
    scalars,
  );
  for (let i = 0; i < distances.length; i++) costs[i] = shares.weights[i] * (distances[i] - kernels[i]);
};
