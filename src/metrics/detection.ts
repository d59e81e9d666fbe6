/** The grade of detection of Wang (2009, equations 14, 43 and 44). */

import { InputError } from '../errors.js';
import { addScaled, distanceBetween, distanceToSegment } from '../math/vectors.js';
import { show } from '../text.js';

/** A shape, as lines. */
interface Outline {
  /** Points to join with lines. */
  outline: readonly number[][];
  /** The positions in `outline` at which a new line begins. */
  breaks?: readonly number[];
}

function segmentsOf({ outline, breaks = [] }: Outline): [number[], number[]][] {
  return outline.map((point, at) => [at === 0 || breaks.includes(at) ? point : outline[at - 1], point]);
}

/** The farthest that any point of the first lies from the second, looking in steps of `step`. */
function directedHausdorff(from: Outline, to: Outline, step: number): number {
  const targets = segmentsOf(to);
  let farthest = 0;
  for (const [start, end] of segmentsOf(from)) {
    const pieces = Math.min(1000, Math.ceil(distanceBetween(start, end) / step)) || 1;
    for (let piece = 1; piece <= pieces && farthest <= 6 * step; piece++) {
      const point = addScaled(start, piece / pieces, addScaled(end, -1, start));
      farthest = Math.max(
        farthest,
        targets.reduce((least, [a, b]) => Math.min(least, distanceToSegment(point, a, b)), Number.POSITIVE_INFINITY),
      );
    }
  }
  return farthest;
}

/** The mean grade of the true shapes: 1 if a found one is within `tolerance`, falling to 0 at three times that. */
export function gradeOfDetection(found: readonly Outline[], truth: readonly Outline[], tolerance: number = 1): number {
  const areShapes = (shapes: unknown): boolean =>
    Array.isArray(shapes) && shapes.every((shape) => shape?.outline?.length > 0);
  if (!areShapes(found) || !areShapes(truth) || truth.length === 0 || !(tolerance > 0)) {
    const given = `${show(found)}, ${show(truth)} and ${show(tolerance)}`;
    throw new InputError(
      'invalid-data',
      `gradeOfDetection got ${given}. Pass the found shapes and the true ones, each with an outline, and a length above 0.`,
    );
  }
  const grades = truth.map((target) => {
    const differences = found.map((shape) =>
      Math.max(directedHausdorff(target, shape, tolerance / 2), directedHausdorff(shape, target, tolerance / 2)),
    );
    return Math.min(1, Math.max(0, (3 - Math.min(...differences) / tolerance) / 2));
  });
  return grades.reduce((sum, grade) => sum + grade) / grades.length;
}
