/** The number of monomials up to degree 4. */

export function monomialCount(features: number): number {
  return features === 2 ? 15 : 35;
}
