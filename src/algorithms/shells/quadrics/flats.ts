/** Line detection, and its like for planes: a second-degree shell that is really two flat ones. */

import { dot } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import { addScaled, principalAxes, subsample, type Vector } from '../../../math/vectors.js';

export interface Flat {
  mean: Vector;
  normal: Vector;
}

const TRIES = 6;
const ITERATIONS = 6;
const MOST_POINTS = 240;

export function toFlat({ mean, normal }: Flat, point: Readonly<Vector>): number {
  return (dot(point, normal) - dot(mean, normal)) ** 2;
}

function flatThrough(points: readonly Vector[]): Flat {
  const { mean, axes } = principalAxes(points);
  return { mean, normal: axes[0] };
}

/**
 * The two flats that fit best, and the mean squared distance from them, each capped at `cap`. It is
 * the Gustafson–Kessel iteration in its limit of flat clusters, from cuts across the points in several directions.
 */
export function twoFlats(all: readonly Vector[], cap: number, random: Random): { flats: Flat[]; error: number } {
  const points = subsample(all, MOST_POINTS);
  const { mean, axes } = principalAxes(points);
  let best = { flats: [] as Flat[], error: cap };
  for (let attempt = 0; attempt < TRIES; attempt++) {
    const through = attempt < axes.length ? mean : points[Math.floor(random() * points.length)];
    const across =
      axes[attempt] ??
      axes.reduce(
        (sum, axis) => addScaled(sum, 2 * random() - 1, axis),
        mean.map(() => 0),
      );
    let sides = points.map((point) => Number(dot(point, across) > dot(through, across)));
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const parts = [0, 1].map((side) => points.filter((_, at) => sides[at] === side));
      if (parts.some((part) => part.length <= mean.length)) break;
      const flats = parts.map(flatThrough);
      const distances = points.map((point) => [toFlat(flats[0], point), toFlat(flats[1], point)]);
      const error = distances.reduce((sum, [first, second]) => sum + Math.min(first, second, cap), 0) / points.length;
      if (error < best.error) best = { flats, error };
      // In the last iterations, far points are left out of both.
      sides = distances.map(([first, second]) =>
        iteration >= ITERATIONS / 2 && Math.min(first, second) > cap ? -1 : Number(second < first),
      );
    }
  }
  return best;
}
