/** A quadric with its points, as a shape. */

import { toRows } from '../../../data/matrix.js';
import { dot } from '../../../math/arrays.js';
import { addScaled, distanceBetween, normalised, principalAxes, type Vector } from '../../../math/vectors.js';
import type { Shape } from '../../../model/shape.js';
import type { Scene } from '../common/scene.js';
import { outlineOf } from '../common/shape.js';
import { arcOf, sampleRuns } from '../curves/arcs.js';
import { densitiesOf } from '../measures/density.js';
import { type ClassifiedQuadric, classify } from './classify.js';
import { gradientAt, projectOnto, type Quadric, sampsonDistance } from './quadric.js';

export interface DescribedQuadric {
  shape: Shape;
  /** The quadric as it is drawn, which may be simpler than the fit. */
  quadric: Quadric;
  /** The radius about its origin that holds its points. */
  extent: number;
}

const OUTLINE_POINTS = 128;
const RIM_POINTS = 48;
/** The share of an ellipse's length that must have points for it to be drawn whole. */
const WHOLE = 0.7;

function lengthOf(line: readonly Vector[]): number {
  return line.reduce((sum, point, at) => sum + (at > 0 ? distanceBetween(point, line[at - 1]) : 0), 0);
}

function curveLines(
  { type, quadric, radius, radii, axes }: ClassifiedQuadric,
  points: readonly Vector[],
  scene: Scene,
): Vector[][] {
  const { origin, linear } = quadric;
  const steps = Array.from({ length: OUTLINE_POINTS + 1 }, (_, at) => at / OUTLINE_POINTS);
  if (type === 'line') {
    const direction = normalised([-linear[1], linear[0]]);
    const places = points.map((point) => dot(direction, addScaled(point, -1, origin))).sort((a, b) => a - b);
    const first = places[0] ?? 0;
    const last = places.at(-1) ?? 0;
    return [steps.map((share) => addScaled(projectOnto(quadric, origin), first + share * (last - first), direction))];
  }
  const lengths = radii ?? [radius ?? 0, radius ?? 0];
  const [major, minor] = axes ?? [
    [1, 0],
    [0, 1],
  ];
  const whole = steps.map((share) =>
    addScaled(
      addScaled(origin, lengths[0] * Math.cos(2 * Math.PI * share), major),
      lengths[1] * Math.sin(2 * Math.PI * share),
      minor,
    ),
  );
  const runs = arcOf(quadric, 'conic', scene)?.runs ?? [];
  const covered = runs.reduce((sum, run) => sum + lengthOf(run), 0);
  if (lengths[0] > 0 && !(covered > 0 && covered < WHOLE * lengthOf(whole))) return [whole];
  if (covered === 0) return points.map((point) => [projectOnto(quadric, point)]);
  return sampleRuns({ quadric, runs }, covered / OUTLINE_POINTS, 0).map((line, at) => [
    ...line,
    runs[at][runs[at].length - 1],
  ]);
}

/** The outermost point in each direction, seen along the patch's thinnest axis. */
function rimOf({ quadric }: ClassifiedQuadric, points: readonly Vector[]): Vector[] {
  if (points.length === 0) return [];
  const { mean, axes, values } = principalAxes(points);
  const rim: { point: Vector; reach: number }[] = [];
  for (const point of points) {
    const [x, y] = [1, 2].map((k) => dot(axes[k], addScaled(point, -1, mean)) / (Math.sqrt(values[k]) || 1));
    const sector = Math.floor((Math.atan2(y, x) / (2 * Math.PI) + 0.5) * RIM_POINTS) % RIM_POINTS;
    if (!(Math.hypot(x, y) <= rim[sector]?.reach)) rim[sector] = { point, reach: Math.hypot(x, y) };
  }
  const feet = rim.filter(Boolean).map(({ point }) => projectOnto(quadric, point));
  return [...feet, feet[0]];
}

/**
 * Describes a fitted quadric as a shape. `rows` are the scene's rows that belong to it. `most` is the freest type that
 * it may be given.
 */
export function describeQuadric(
  fitted: Quadric,
  rows: readonly number[],
  scene: Scene,
  band: number,
  most: Parameters<typeof classify>[3],
): DescribedQuadric {
  const points = rows.map((row) => scene.all[row]);
  const classified = classify(fitted, points, band, most);
  const { quadric, ...parameters } = classified;
  const { origin, quadratic, linear, constant } = quadric;
  const members = points.map((point) => {
    const ratio = sampsonDistance(quadric, point) / band ** 2;
    return { point, membership: 1 / (1 + ratio), central: ratio <= 1, normal: gradientAt(quadric, point) };
  });
  const lines = origin.length === 2 ? curveLines(classified, points, scene) : [rimOf(classified, points)];
  const direction =
    parameters.type === 'line' ? [-linear[1], linear[0]] : parameters.type === 'ellipse' && parameters.axes?.[0];
  const shape: Shape = {
    ...parameters,
    density: densitiesOf(members, parameters, scene.spacing, scene.pitch).compensatedDensity,
    center: origin,
    ...(direction && { angle: Math.atan(direction[1] / direction[0]) }),
    ...(parameters.type === 'line' && { ends: [lines[0][0], lines[0][OUTLINE_POINTS]] }),
    equation: { quadratic: toRows(quadratic, origin.length), linear, constant },
    ...outlineOf(lines),
  };
  const reach = points.reduce((farthest, point) => Math.max(farthest, distanceBetween(point, origin)), 0);
  return { shape, quadric, extent: Math.max(reach, parameters.radius ?? 0, parameters.radii?.[0] ?? 0) + band };
}
