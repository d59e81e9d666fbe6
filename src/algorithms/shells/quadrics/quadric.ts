/** Second-degree curves and surfaces on the host. */

import type { Prototypes, Recipe, Rule } from '../../../engine/passes.js';
import { dot } from '../../../math/arrays.js';
import { eigen } from '../../../math/symmetric.js';
import { addScaled, type Vector } from '../../../math/vectors.js';

/**
 * A second-degree curve or surface: f(x) = gᵀ A g + b·g + c = 0, with g = x − origin. It is scaled so that ‖∇f‖ is
 * about 1 on its points.
 */
export interface Quadric {
  origin: Vector;
  /** The matrix A, row by row. */
  quadratic: Vector;
  linear: Vector;
  constant: number;
}

/** An extent that bounds nothing. */
const UNBOUNDED = 1e15;

export function quadricRecipe(rule: Rule): Recipe {
  return { distance: 'quadric', rule, sums: 'monomials' };
}

/** The value of f at a point. ∇f is written to `gradient`. */
function evaluate({ origin, quadratic, linear, constant }: Quadric, point: Readonly<Vector>, gradient: Vector): number {
  const { length } = origin;
  let value = constant;
  for (let j = 0; j < length; j++) {
    let bent = 0;
    for (let k = 0; k < length; k++) bent += quadratic[j * length + k] * (point[k] - origin[k]);
    gradient[j] = 2 * bent + linear[j];
    value += (bent + linear[j]) * (point[j] - origin[j]);
  }
  return value;
}

export function gradientAt(quadric: Quadric, point: Readonly<Vector>): Vector {
  const gradient = [...point];
  evaluate(quadric, point, gradient);
  return gradient;
}

const scratch: Vector[] = [[], [], [0, 0], [0, 0, 0]];

/** Sampson's approximation of the squared distance from a quadric, f² / ‖∇f‖². It is good near the quadric. */
export function sampsonDistance(quadric: Quadric, point: Readonly<Vector>): number {
  const gradient = scratch[point.length];
  return evaluate(quadric, point, gradient) ** 2 / (dot(gradient, gradient) || Number.MIN_VALUE);
}

/** The nearest point on a quadric, for a point that is near it. */
export function projectOnto(quadric: Quadric, point: Readonly<Vector>): Vector {
  const gradient = scratch[point.length];
  let foot = point as Vector;
  for (let step = 0; step < 4; step++)
    foot = addScaled(foot, -evaluate(quadric, foot, gradient) / (dot(gradient, gradient) || 1), gradient);
  return foot;
}

export function withOrigin(quadric: Quadric, origin: Vector): Quadric {
  const linear = [...origin];
  return { origin, quadratic: quadric.quadratic, constant: evaluate(quadric, origin, linear), linear };
}

/**
 * Quadrics as the prototypes of a pass. The scalars are η, and the radius of the ball about its origin that a shell
 * ends at.
 */
export function quadricPrototypes(
  quadrics: readonly Quadric[],
  etas: readonly number[],
  extents?: readonly number[],
): Prototypes {
  const geometry = quadrics.flatMap(({ quadratic, linear, constant }) => {
    const { values, axes } = eigen(quadratic);
    return [...axes.flat(), ...values, ...axes.map((axis) => dot(axis, linear)), constant];
  });
  return {
    clusters: quadrics.length,
    centers: Float64Array.from(quadrics.flatMap(({ origin }) => origin)),
    geometry: Float64Array.from(geometry),
    scalars: [Float64Array.from(etas), Float64Array.from(quadrics, (_, at) => extents?.[at] ?? UNBOUNDED)],
  };
}

export function quadricsOf({ clusters, centers, geometry }: Prototypes): Quadric[] {
  const features = centers.length / clusters;
  return Array.from({ length: clusters }, (_, i) => {
    const own = geometry.subarray(i * (features + 1) ** 2);
    const origin = [...centers.subarray(i * features, (i + 1) * features)];
    const overAxes = (term: (axis: number) => number): number =>
      origin.reduce((sum, _value, axis) => sum + term(axis), 0);
    const entry = (j: number, k: number): number =>
      overAxes((axis) => own[features ** 2 + axis] * own[axis * features + j] * own[axis * features + k]);
    return {
      origin,
      quadratic: origin.flatMap((_value, j) => origin.map((_other, k) => entry(j, k))),
      linear: origin.map((_value, j) =>
        overAxes((axis) => own[features ** 2 + features + axis] * own[axis * features + j]),
      ),
      constant: own[features ** 2 + 2 * features],
    };
  });
}
