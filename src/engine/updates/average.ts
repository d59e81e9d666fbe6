import { LEAST_MASS } from '../passes.js';

/** A sum over its mass, or `otherwise` for an empty cluster. */
export function average(sum: number, mass: number, otherwise: number): number {
  return mass > LEAST_MASS ? sum / mass : otherwise;
}
