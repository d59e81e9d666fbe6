import type { Membership } from '../parts.js';

/**
 * Minimises Σ u² A + (1 − u)² B subject to u ≥ 0 and Σ u ≤ 1,
 * where A = D + (1 − α)(D − inner)⁺ and B = inner + α (outer − D)⁺. The scalars are inner, outer and α. The solution
 * is u = (B − λ)⁺ / (A + B), and λ is found exactly by Newton's method, which drops a cluster at each step or is done.
 * The last tallies are Σ (1 − u)², Σ (1 − u)² D and the vagueness Σ (1 − |2u − 1|)².
 */
export const epcm: Membership = (
  distances,
  { memberships, typicalities, weights, terms },
  _,
  [inner, outer, alpha],
) => {
  const inside = (i: number): number => distances[i] + (1 - alpha[i]) * Math.max(0, distances[i] - inner[i]);
  const outside = (i: number): number => inner[i] + alpha[i] * Math.max(0, outer[i] - distances[i]);
  let multiplier = -1;
  let next = 0;
  while (next > multiplier) {
    multiplier = next;
    let total = 0;
    let slope = 0;
    for (let i = 0; i < distances.length; i++) {
      if (outside(i) <= multiplier) continue;
      total += outside(i) / (inside(i) + outside(i));
      slope += 1 / (inside(i) + outside(i));
    }
    next = (total - 1) / slope;
  }
  for (let i = 0; i < distances.length; i++) {
    const u = Math.max(0, outside(i) - multiplier) / (inside(i) + outside(i));
    memberships[i] = u;
    typicalities[i] = u;
    weights[i] = u * u;
    terms[0][i] = u * u * inside(i) + (1 - u) ** 2 * outside(i);
    terms[1][i] = (1 - u) ** 2;
    terms[2][i] = (1 - u) ** 2 * distances[i];
    terms[3][i] = (1 - Math.abs(2 * u - 1)) ** 2;
  }
};
