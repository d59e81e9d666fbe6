import { addMonomials } from '../../../math/monomials.js';
import type { Accumulate } from '../parts.js';

/** Σ w xᵃ yᵇ zᶜ of the difference from the center, up to degree 4. */
export const monomials: Accumulate = (row, weight, moments, { centers }, cluster) => {
  addMonomials(moments, weight, row, 0, centers, cluster, row.length);
};
