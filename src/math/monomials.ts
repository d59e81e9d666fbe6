/** The sums Σ w xᵃ yᵇ zᶜ up to degree 4, about some origin, with the last exponent changing fastest. */

/** Adds a row of `values`, taken from a row of `origins`. */
export function addMonomials(
  moments: Float64Array,
  weight: number,
  values: ArrayLike<number>,
  row: number,
  origins: ArrayLike<number>,
  origin: number,
  features: number,
): void {
  const x = values[row * features] - origins[origin * features];
  const y = values[row * features + 1] - origins[origin * features + 1];
  const z = features === 3 ? values[row * features + 2] - origins[origin * features + 2] : 0;
  for (let a = 0, at = 0, first = weight; a <= 4; a++, first *= x) {
    for (let b = 0, second = first; a + b <= 4; b++, second *= y) {
      for (let c = 0, third = second; c <= (features === 3 ? 4 - a - b : 0); c++, third *= z) moments[at++] += third;
    }
  }
}

/** Exponents as one number, so that multiplying monomials adds them. `POWERS[j]` is feature j itself. */
export const POWERS: readonly number[] = [25, 5, 1];

/** The moments by such numbers, with every length divided by `unit`, and over the mass. */
export function byExponents(moments: ArrayLike<number>, features: number, unit: number): Float64Array {
  const means = new Float64Array(125);
  for (let a = 0, at = 0; a <= 4; a++) {
    for (let b = 0; a + b <= 4; b++) {
      for (let c = 0; c <= (features === 3 ? 4 - a - b : 0); c++)
        means[25 * a + 5 * b + c] = moments[at++] / moments[0] / unit ** (a + b + c);
    }
  }
  return means;
}
