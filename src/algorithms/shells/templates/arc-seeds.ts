/** Circles and ellipses to start from, fitted to a stretch of one edge of a picture (after Akinlar and Topal 2013). */
import { dot } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import { eigen } from '../../../math/symmetric.js';
import { addScaled, type Vector } from '../../../math/vectors.js';
import type { Scene } from '../common/scene.js';
import { fitPoints } from '../quadrics/quadric-fit.js';
import type { Pose } from './template.js';

/** The longest step along an edge, in spacings, and the least cosine between the normals at its ends. */
const STEP = { spacings: 3, cosine: 0.8 };
/** The fewest and the most steps each way. */
const STEPS = { least: 4, most: 128 };

/** Points along the edge through a row, to one side of it, up to a gap or a corner. */
function follow(scene: Scene, start: number, side: number, steps: number): Vector[] {
  const { all, tree, spacing } = scene;
  const rows = [start];
  let normal = scene.normalAt(start)?.map((value) => side * value);
  while (normal && rows.length <= steps) {
    const here = all[rows[rows.length - 1]];
    let next = -1;
    let farthest = 0;
    let turned = normal;
    for (const row of tree.within(Float64Array.from(here), (STEP.spacings * spacing) ** 2)) {
      const difference = addScaled(all[row], -1, here);
      const own = scene.normalAt(row) ?? [0, 0];
      const cosine = dot(own, normal);
      const advance = difference[0] * normal[1] - difference[1] * normal[0] - Math.abs(dot(difference, normal));
      if (Math.abs(cosine) >= STEP.cosine && advance > farthest) {
        next = row;
        farthest = advance;
        turned = own.map((value) => value * Math.sign(cosine));
      }
    }
    if (next < 0 || rows.includes(next)) break;
    rows.push(next);
    normal = turned;
  }
  return rows.map((row) => all[row]);
}

/** The circle or the ellipse through a random stretch of a row's edge, or null if the stretch has none. */
export function seedFromArc(scene: Scene, row: number, isCircle: boolean, random: Random): Pose | null {
  const steps = STEPS.least * (STEPS.most / STEPS.least) ** random();
  const points = [1, -1].flatMap((side) => follow(scene, row, side, steps));
  if (points.length < 2 * STEPS.least) return null;
  const { origin, quadratic, linear, constant } = fitPoints(isCircle ? 'sphere' : 'quadric', points);
  const { values, axes } = eigen(quadratic);
  const shift = axes.reduce((total, axis, k) => addScaled(total, -dot(axis, linear) / (2 * values[k]), axis), [0, 0]);
  const [first, second] = values.map((value) => Math.sqrt(-(constant + dot(linear, shift) / 2) / value));
  if (!Number.isFinite(first + second)) return null;
  const [x, y] = axes[0];
  return {
    center: addScaled(origin, 1, shift),
    matrix: isCircle ? [first, 0, 0, first] : [first * x, -second * y, first * y, second * x],
  };
}
