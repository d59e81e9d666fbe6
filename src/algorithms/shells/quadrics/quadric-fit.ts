/** A shell pᵀq(x) = 0 from the sums of monomials (Krishnapuram, Frigui and Nasraoui 1995). */

import { dot } from '../../../math/arrays.js';
import { monomialCount } from '../../../math/monomial-count.js';
import { addMonomials, byExponents, POWERS } from '../../../math/monomials.js';
import { cholesky, eigen, whitenVector } from '../../../math/symmetric.js';
import { addScaled, type Vector } from '../../../math/vectors.js';
import type { Quadric } from './quadric.js';

/**
 * The constraint that a shell is fitted under. `conic` has Σ squares² + ½ Σ cross terms² = 1, as in FCQS. The others
 * have a mean ‖∇f‖² of 1, as in PCPQS, which lets a sphere or a quadric be flat.
 */
export type QuadricKind = 'flat' | 'sphere' | 'quadric' | 'conic';

export interface QuadricFit extends Quadric {
  /** The mean squared distance of the points from the shell, to first order. */
  error: number;
  /** The root of the trace of the points' covariance. The origin is their mean. */
  radius: number;
}

/** A sum of monomials, each as the features that it multiplies. */
type Term = number[][];

/** A ridge that keeps the solves finite for exactly flat points, and makes the flat shell their best fit. */
const RIDGE = 1e-9;

/** The terms of a kind's polynomial. Those that the constraint leaves out come first. */
function termsOf(kind: QuadricKind, features: number): Term[] {
  const all = Array.from({ length: features }, (_, j) => j);
  const bent =
    { flat: [], sphere: [all.map((j) => [j, j])] }[kind as string] ??
    all.flatMap((j) => all.slice(j).map((k) => [[j, k]]));
  return [[[]], ...all.map((j) => [[j]]), ...bent];
}

/** The means of the monomials about the points' own mean, in units of their radius. */
function centered(moments: ArrayLike<number>, features: number): { means: Float64Array; step: Vector; radius: number } {
  const means = byExponents(moments, features, 1);
  const step = POWERS.slice(0, features).map((power) => means[power]);
  for (const [j, shift] of step.entries()) {
    for (let least = 1; least <= 4; least++) {
      for (let at = 124; at > 0; at--)
        if (Math.floor(at / POWERS[j]) % 5 >= least) means[at] -= shift * means[at - POWERS[j]];
    }
  }
  const radius = Math.sqrt(
    Math.max(
      step.reduce((sum, _, j) => sum + means[2 * POWERS[j]], 0),
      1e-24,
    ),
  );
  const factors = [0, 1, 2, 3, 4].map((degree) => radius ** -degree);
  return {
    means: means.map((value, at) => value * (factors[Math.floor(at / 25) + (Math.floor(at / 5) % 5) + (at % 5)] ?? 0)),
    step,
    radius,
  };
}

/** The p of least pᵀMp with pᵀNp = 1, where N covers the last places only. */
function smallest(matrix: number[][], constraint: number[][]): Vector {
  const size = matrix.length;
  const kept = constraint.length;
  const rest = matrix.map((row) => [...row]);
  for (let pivot = 0; pivot < size - kept; pivot++) {
    for (let row = pivot + 1; row < size; row++)
      rest[row] = addScaled(rest[row], -rest[row][pivot] / rest[pivot][pivot], rest[pivot]);
  }
  const lower = Float64Array.from(constraint.flat());
  const whitened = Float64Array.from(rest.slice(-kept).flatMap((row) => row.slice(-kept)));
  cholesky(lower, kept, lower);
  for (let col = 0; col < kept; col++) whitenVector(lower, kept, whitened, col, kept);
  for (let row = 0; row < kept; row++) whitenVector(lower, kept, whitened, row * kept);
  const [found] = eigen(whitened).axes;
  for (let row = kept - 1; row >= 0; row--) {
    for (let k = row + 1; k < kept; k++) found[row] -= lower[k * kept + row] * found[k];
    found[row] /= lower[row * kept + row];
  }
  const solution = [...new Array(size - kept).fill(0), ...found];
  for (let row = size - kept - 1; row >= 0; row--) solution[row] = -dot(rest[row], solution) / rest[row][row];
  return solution;
}

/** The shell of a kind that best fits the points whose sums of monomials about `origin` are `moments`. */
export function fitMoments(kind: QuadricKind, moments: ArrayLike<number>, origin: Vector): QuadricFit {
  const features = origin.length;
  const { means, step, radius } = centered(moments, features);
  const terms = termsOf(kind, features);
  const power = (monomial: readonly number[]): number => monomial.reduce((sum, j) => sum + POWERS[j], 0);
  const table = (entry: (first: number[], second: number[]) => number): number[][] =>
    terms.map((row) =>
      terms.map((col) =>
        row.reduce((sum, first) => col.reduce((inner, second) => inner + entry(first, second), sum), 0),
      ),
    );
  const values = table((first, second) => means[power(first) + power(second)]);
  const gradients = table((first, second) => {
    let sum = 0;
    for (const j of first)
      for (const k of second) if (j === k) sum += means[power(first) + power(second) - 2 * POWERS[j]];
    return sum;
  });
  const ridged = (matrix: number[][], ridge: (at: number) => number): number[][] =>
    matrix.map((row, at) => row.with(at, row[at] + ridge(at)));
  const last = (matrix: number[][], skipped: number): number[][] =>
    matrix.slice(skipped).map((row) => row.slice(skipped));
  const squares = table((first, second) => (first !== second ? 0 : first[0] === first[1] ? 1 : 0.5));
  const solution = smallest(
    ridged(values, (at) => (at > features || kind === 'conic' ? RIDGE : 0)),
    kind === 'conic'
      ? last(squares, features + 1)
      : last(
          ridged(gradients, () => RIDGE),
          1,
        ),
  );
  const formOf = (matrix: number[][]): number =>
    dot(
      solution,
      matrix.map((row) => dot(row, solution)),
    );
  const steepness = Math.sqrt(Math.max(formOf(gradients), RIDGE));
  const quadratic = new Array<number>(features * features).fill(0);
  for (const [at, term] of terms.entries()) {
    for (const [j, k] of at > features ? term : []) {
      quadratic[j * features + k] += solution[at] / steepness / radius / 2;
      quadratic[k * features + j] += solution[at] / steepness / radius / 2;
    }
  }
  return {
    origin: addScaled(origin, 1, step),
    quadratic,
    linear: solution.slice(1, features + 1).map((value) => value / steepness),
    constant: (solution[0] * radius) / steepness,
    error: (Math.max(0, formOf(values)) * radius ** 2) / steepness ** 2,
    radius,
  };
}

export function momentsOf(points: readonly Vector[], origin: Vector, weights?: readonly number[]): Float64Array {
  const moments = new Float64Array(monomialCount(origin.length));
  for (const [at, point] of points.entries())
    addMonomials(moments, weights?.[at] ?? 1, point, 0, origin, 0, origin.length);
  return moments;
}

export function fitPoints(kind: QuadricKind, points: readonly Vector[], weights?: readonly number[]): QuadricFit {
  const origin = points[points.length >> 1];
  return fitMoments(kind, momentsOf(points, origin, weights), origin);
}
