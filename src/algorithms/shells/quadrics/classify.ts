/** The simplest type of quadric that fits some points about as well as any. */

import { dot } from '../../../math/arrays.js';
import { eigen } from '../../../math/symmetric.js';
import { addScaled, distanceBetween, normalised, subsample, type Vector } from '../../../math/vectors.js';
import { gradientAt, projectOnto, type Quadric, sampsonDistance, withOrigin } from './quadric.js';
import { fitPoints } from './quadric-fit.js';

type QuadricType =
  | ('line' | 'circle' | 'ellipse' | 'parabola' | 'hyperbola')
  | ('plane' | 'sphere' | 'cylinder' | 'cone' | 'ellipsoid' | 'paraboloid' | 'hyperboloid');

/** A quadric with its type and the measures of that type. Lengths are in the points' units. */
export interface ClassifiedQuadric {
  type: QuadricType;
  /** The quadric, with its origin at its center, its apex, or else the middle of its points. */
  quadric: Quadric;
  radius?: number;
  /** The half-axes, the longest first. `axes` has their directions. */
  radii?: Vector;
  axes?: Vector[];
  normal?: Vector;
  axis?: Vector;
  /** The angle between a cone's axis and its side, in radians. */
  halfAngle?: number;
}

/** What a simpler type may leave: a factor on the squared error, plus a share of the squared band. */
const SIMPLER = { factor: 1.3, band: 0.03 };
/** The distance, in extents, from which a quadric counts as having no center. */
const FAR = 20;

function outer(vectors: readonly Vector[]): Vector {
  return vectors[0].flatMap((_, j) =>
    vectors[0].map((_other, k) => vectors.reduce((sum, vector) => sum + vector[j] * vector[k], 0)),
  );
}

/** Solves M x = b for a symmetric M. */
function solved(matrix: Vector, right: Vector): Vector {
  const { values, axes } = eigen(matrix);
  return axes.reduce(
    (sum, axis, k) => addScaled(sum, dot(axis, right) / values[k], axis),
    right.map(() => 0),
  );
}

function centered(quadric: Quadric): Quadric {
  return withOrigin(quadric, addScaled(quadric.origin, -0.5, solved(quadric.quadratic, quadric.linear)));
}

/** The half-axes and their directions, of a closed quadric whose origin is its center. */
function halfAxes({ quadratic, constant }: Quadric): { radii: Vector; axes: Vector[] } {
  const { values, axes } = eigen(quadratic.map((value) => -value / constant));
  return { radii: values.map((value) => value ** -0.5), axes };
}

function asFlat(points: readonly Vector[]): ClassifiedQuadric {
  const quadric = fitPoints('flat', points);
  return { type: points[0].length === 2 ? 'line' : 'plane', quadric, normal: normalised(quadric.linear) };
}

function asSphere(points: readonly Vector[]): ClassifiedQuadric {
  const quadric = centered(fitPoints('sphere', points));
  return { type: points[0].length === 2 ? 'circle' : 'sphere', quadric, radius: halfAxes(quadric).radii[0] };
}

/** Fits a cylinder. Its axis is at right angles to the normals, and across the axis its points lie on a circle. */
function asCylinder(points: readonly Vector[], normals: readonly Vector[]): ClassifiedQuadric {
  const [axis, ...across] = eigen(outer(normals)).axes;
  const circle = asSphere(points.map((point) => across.map((direction) => dot(point, direction))));
  const [x, y] = circle.quadric.origin;
  const level = points.reduce((sum, point) => sum + dot(point, axis), 0) / points.length;
  const origin = addScaled(
    addScaled(
      axis.map((value) => value * level),
      x,
      across[0],
    ),
    y,
    across[1],
  );
  const quadratic = outer(across).map((value) => value * circle.quadric.quadratic[0]);
  return {
    type: 'cylinder',
    quadric: { origin, quadratic, linear: [0, 0, 0], constant: circle.quadric.constant },
    radius: circle.radius,
    axis,
  };
}

/** Fits a cone. Its apex lies in every tangent plane, and from there f has neither a linear part nor a constant. */
function asCone(points: readonly Vector[], normals: readonly Vector[], feet: readonly Vector[]): ClassifiedQuadric {
  const apex = solved(
    outer(normals),
    normals.reduce((sum, normal, at) => addScaled(sum, dot(normal, feet[at]), normal), [0, 0, 0]),
  );
  const mirrored = points.flatMap((point) => [point, addScaled(apex, 1, addScaled(apex, -1, point))]);
  const quadric = { ...withOrigin(fitPoints('quadric', mirrored), apex), linear: [0, 0, 0], constant: 0 };
  const { values, axes } = eigen(quadric.quadratic);
  const [odd, other] = values[1] > 0 ? [0, 2] : [2, 0];
  const axis = axes[odd].map((value) => value * Math.sign(dot(axes[odd], addScaled(points[0], -1, apex))));
  return {
    type: 'cone',
    quadric,
    axis,
    halfAngle: Math.atan(Math.sqrt(-values[odd] / (Math.sign(values[1]) * Math.sqrt(values[1] * values[other])))),
  };
}

function asItIs(quadric: Quadric, extent: number): ClassifiedQuadric {
  const plane = quadric.origin.length === 2;
  const middle = centered(quadric);
  if (!(distanceBetween(middle.origin, quadric.origin) < FAR * extent))
    return { type: plane ? 'parabola' : 'paraboloid', quadric };
  const { radii, axes } = halfAxes(middle);
  if (radii.every(Number.isFinite)) return { type: plane ? 'ellipse' : 'ellipsoid', quadric: middle, radii, axes };
  return { type: plane ? 'hyperbola' : 'hyperboloid', quadric };
}

/**
 * The simplest type that fits some points about as well as `quadric`, their fit, does. `most` is the freest kind that
 * it may be called.
 */
export function classify(
  quadric: Quadric,
  all: readonly Vector[],
  band: number,
  most: 'flat' | 'sphere' | 'quadric',
): ClassifiedQuadric {
  const points = subsample(all, 2000);
  const features = quadric.origin.length;
  const extent = Math.max(band, ...points.map((point) => distanceBetween(point, quadric.origin)));
  const isFlat = most === 'flat' || Math.hypot(...quadric.quadratic) * extent < 1 / (2 * FAR * FAR);
  if (isFlat) {
    const flat = { ...quadric, quadratic: quadric.quadratic.map(() => 0) };
    return { type: features === 2 ? 'line' : 'plane', quadric: flat, normal: normalised(quadric.linear) };
  }
  if (most === 'sphere') {
    const round = centered(quadric);
    return { type: features === 2 ? 'circle' : 'sphere', quadric: round, radius: halfAxes(round).radii[0] || 0 };
  }
  const own = asItIs(quadric, extent);
  if (points.length < 4 * features) return own;
  const errorOf = (shell: Quadric): number =>
    points.reduce((sum, point) => sum + Math.min(sampsonDistance(shell, point), 4 * band ** 2), 0) / points.length;
  const allowed = SIMPLER.factor * errorOf(quadric) + SIMPLER.band * band ** 2;
  const feet = points.map((point) => projectOnto(quadric, point));
  const normals = feet.map((foot) => normalised(gradientAt(quadric, foot)));
  const simpler = [
    () => asFlat(points),
    () => asSphere(points),
    ...(features === 3 ? [() => asCylinder(points, normals), () => asCone(points, normals, feet)] : []),
  ];
  for (const fit of simpler) {
    const found = fit();
    if (errorOf(found.quadric) <= allowed && Number.isFinite(found.radius ?? found.halfAngle ?? 0)) return found;
  }
  return own;
}
