/** The surface density of Krishnapuram, Frigui and Nasraoui (1995, section III). */
import { dot, sum } from '../../../math/arrays.js';
import type { Vector } from '../../../math/vectors.js';

export interface Member {
  point: Vector;
  membership: number;
  /** Whether the point lies within the band. */
  central: boolean;
  /** The shell's normal at the point, where it is known. */
  normal?: Vector;
}

export interface Densities {
  /** The number of central members for each spacing of a circle, or of a sphere, with the same second moment. */
  surfaceDensity: number;
  /** The surface density, compensated for a partial shell, and among pixels for the slope of the shell. */
  compensatedDensity: number;
}

/** The largest compensation for the slope of a shell among pixels. */
const STEEPEST = 10;

/** The compensation for a partial circle (equation 16). */
function partiality(ratio: number): number {
  if (ratio < 0.44) return 1.74 - 0.172 * (ratio - 0.44);
  return ratio < 0.77 ? 1.54 - 0.594 * (ratio - 0.77) : 1 - 2.34 * (Math.min(ratio, 1) - 1);
}

/**
 * The compensation for a shell's type. Equation 24 divides by the density of a hemisphere, which is all that one view
 * shows. Ellipses have no factor.
 */
function shapeFactor(type: string | undefined, ratio: number): number {
  if (type === 'circle') return partiality(ratio);
  return { line: Math.PI / Math.sqrt(3), plane: (2 * Math.PI) / 3, sphere: 3 / 2 }[type ?? ''] ?? 1;
}

/**
 * The surface densities of a shell's members. `pitch` is the distance between pixels, if the points are pixels. Those
 * are seen along the third feature.
 */
export function densitiesOf(
  members: readonly Member[],
  shape: { type?: string; radius?: number },
  spacing: number,
  pitch: number | null,
): Densities {
  const features = members[0]?.point.length ?? 2;
  const mass = sum(members.map(({ membership }) => membership ** 2));
  const moment = (of: (point: Vector) => number): number =>
    sum(members.map(({ point, membership }) => membership ** 2 * of(point))) / mass;
  const mean = Array.from({ length: features }, (_, j) => moment((point) => point[j]));
  const radius = Math.sqrt(moment((point) => sum(point.map((value, j) => (value - mean[j]) ** 2))));
  if (!(radius > 0)) return { surfaceDensity: 0, compensatedDensity: 0 };
  const over = (step: number): number =>
    features === 2 ? step / (2 * Math.PI * radius) : step ** 2 / (4 * Math.PI * radius ** 2);
  const slope = (normal?: Vector): number => {
    if (!pitch || !normal) return 1;
    const facing = features === 2 ? Math.max(...normal.map(Math.abs)) : Math.abs(normal[2]);
    return Math.min(STEEPEST, Math.sqrt(dot(normal, normal)) / facing || 1);
  };
  const central = members.filter((member) => member.central);
  return {
    surfaceDensity: sum(central.map(({ membership }) => membership)) * over(pitch ?? spacing),
    compensatedDensity:
      sum(central.map(({ membership, normal }) => membership * slope(normal))) *
      over(pitch ?? spacing) *
      shapeFactor(shape.type, radius / (shape.radius ?? radius)),
  };
}
