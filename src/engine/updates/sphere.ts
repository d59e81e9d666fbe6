import { dot } from '../../math/arrays.js';
import type { Sphere, Update } from '../loop.js';
import { mean } from './mean.js';

/** A point this near to the middle of a sphere, as a share of the radius, has no direction but that of rounding. */
export const MIDDLE = 1e-6;

/** Projects points onto a sphere. A point without a direction gives way to its counterpart in `otherwise`. */
export function project(points: Float64Array, { center, radius }: Sphere, otherwise: Float64Array): Float64Array {
  const features = center.length;
  const projected = otherwise.slice();
  for (let at = 0; at < points.length; at += features) {
    let squared = 0;
    for (let j = 0; j < features; j++) squared += (points[at + j] - center[j]) ** 2;
    const length = Math.sqrt(squared) / radius;
    for (let j = 0; j < features && length >= MIDDLE; j++)
      projected[at + j] = center[j] + (points[at + j] - center[j]) / length;
  }
  return projected;
}

/** A sphere as shaders/parts/sphere.wgsl takes it. */
export function sphereConstants({ center, radius }: Sphere): number[] {
  return [radius ** -2, dot(center, center) / radius ** 2 - 1, ...center];
}

/** The update that keeps centers on a sphere: each goes to the point of it that is nearest to the mean. */
export function meanOn(sphere: Sphere): Update {
  return {
    sphere,
    shaders: [{ name: 'sphere', given: sphereConstants(sphere) }],
    apply(prototypes, sums) {
      const next = mean.apply(prototypes, sums);
      return { ...next, centers: project(next.centers, sphere, prototypes.centers) };
    },
  };
}
