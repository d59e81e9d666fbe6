/** Templates and their poses (Wang 2009, section III). */

import type { Prototypes, Recipe } from '../../../engine/passes.js';
import { sum } from '../../../math/arrays.js';
import { eigen } from '../../../math/symmetric.js';
import { addScaled, distanceBetween, distanceToSegment, normalised, type Vector } from '../../../math/vectors.js';
import type { CurvePoint } from '../common/evidence.js';

/** A shape to search for, with its outline's centroid at 0, and the root mean square distance from there 1. */
export interface Template {
  /** Whether it is the unit circle, which needs no pieces. */
  round: boolean;
  vertices: Vector[];
  /** Pairs of vertices. In a template of points, each edge begins and ends at one vertex. */
  edges: [number, number][];
}

/** The affine map that places a template's point p: x = matrix · p + center. */
export interface Pose {
  center: Vector;
  /** The 2 × 2 matrix, row by row. */
  matrix: Vector;
}

export function applyPose({ center, matrix }: Pose, [x, y]: Readonly<Vector>): Vector {
  return [center[0] + matrix[0] * x + matrix[1] * y, center[1] + matrix[2] * x + matrix[3] * y];
}

/** What a pose makes of the unit circle: its half-axes, the longer first, and the direction of that one. */
export function stretchOf({ matrix: [a, b, c, d] }: Pose): { radii: Vector; direction: Vector } {
  const { values, axes } = eigen([a * a + b * b, a * c + b * d, a * c + b * d, c * c + d * d]);
  const [shorter, longer] = values.map((value) => Math.sqrt(Math.max(0, value)));
  return { radii: [longer, shorter > (1 - 1e-9) * longer ? longer : shorter], direction: axes[1] };
}

export function templateRecipe({ round, edges }: Template): Recipe {
  const parts = { rule: { name: 'banded' }, sums: 'matches' } as const;
  return round ? { ...parts, distance: 'ellipse' } : { ...parts, distance: 'polyline', pieces: edges.length };
}

export function templatePrototypes(
  { round, vertices, edges }: Template,
  poses: readonly Pose[],
  etas: readonly number[],
): Prototypes {
  const geometry: number[] = [];
  for (const pose of poses) {
    if (round) {
      const { radii, direction } = stretchOf(pose);
      geometry.push(radii[0], ...direction, ...radii);
      continue;
    }
    const corners = vertices.map((vertex) => applyPose({ ...pose, center: [0, 0] }, vertex));
    geometry.push(Math.sqrt(Math.max(...corners.map(([x, y]) => x * x + y * y))));
    for (const [from, to] of edges) {
      const [x, y] = addScaled(corners[to], -1, corners[from]);
      geometry.push(...corners[from], x, y, from === to ? 0 : 1 / (x * x + y * y));
    }
  }
  const centers = Float64Array.from(poses.flatMap(({ center }) => center));
  return { clusters: poses.length, centers, geometry: Float64Array.from(geometry), scalars: [Float64Array.from(etas)] };
}

/** The length of a placed template's outline. A template of points is as long as the steps from each to its nearest. */
export function lengthOf({ round, vertices, edges }: Template, pose: Pose): number {
  if (round) {
    // Ramanujan's approximation.
    const [a, b] = stretchOf(pose).radii;
    return Math.PI * (3 * (a + b) - Math.sqrt((3 * a + b) * (a + 3 * b)));
  }
  const corners = vertices.map((vertex) => applyPose(pose, vertex));
  const nearest = (at: number): number =>
    Math.min(...corners.map((other, k) => (k === at ? Number.POSITIVE_INFINITY : distanceBetween(corners[at], other))));
  return sum(edges.map(([from, to]) => (from === to ? nearest(from) : distanceBetween(corners[from], corners[to]))));
}

/** Places about `step` apart along the whole outline. */
export function pointsOnTemplate({ vertices, edges }: Template, pose: Pose, step: number): CurvePoint[] {
  const corners = vertices.map((vertex) => applyPose(pose, vertex));
  const curvePoints: CurvePoint[] = [];
  let next = step / 2;
  for (const [from, to] of edges) {
    if (from === to && !curvePoints.some(({ point }) => distanceBetween(point, corners[from]) < step / 2))
      curvePoints.push({ point: corners[from], normal: null });
    const length = distanceBetween(corners[from], corners[to]);
    const direction = normalised(addScaled(corners[to], -1, corners[from]));
    for (; next < length; next += step)
      curvePoints.push({ point: addScaled(corners[from], next, direction), normal: [direction[1], -direction[0]] });
    next -= length;
  }
  return curvePoints;
}

/** The farthest that a vertex of one pose lies from the outline of the other, and the other way round (equation 13). */
export function hausdorffDistance({ vertices, edges }: Template, first: Pose, second: Pose): number {
  const [ours, theirs] = [first, second].map((pose) => vertices.map((vertex) => applyPose(pose, vertex)));
  const farthest = (points: Vector[], corners: Vector[]): number =>
    Math.max(
      ...points.map((point) =>
        Math.min(...edges.map(([from, to]) => distanceToSegment(point, corners[from], corners[to]))),
      ),
    );
  return Math.max(farthest(ours, theirs), farthest(theirs, ours));
}
