/** Tells a column that varies from one whose values differ by rounding alone, such as 0.3 and 0.30000000000000004. */

import { type DataStats, spacedValues } from './stats.js';

/** The least range of a column that varies. A smaller one has no finite reciprocal worth having. */
export const SMALLEST_RANGE = 1e-280;
/** The share of a value by which a few steps of arithmetic can move it, in f64 and in f32. */
const ROUNDING = { f64: 2 ** -48, f32: 2 ** -21 };
/** A value below this that has rounding errors of f32 takes at most `FEW` different values. */
const SMALL = 1e5;
const FEW = 5;
/** What is left when two equal numbers near 1 are subtracted: less than `most`, and a multiple of `step`. */
const RESIDUE = { most: 2 ** -44, step: 2 ** -60 };

/** Whether a spread around a value is no more than the rounding of f64. */
export function isRounding(spread: number, value: number): boolean {
  return spread <= Math.max(SMALLEST_RANGE, ROUNDING.f64 * Math.abs(value));
}

export function columnVaries({ min, max, spaced }: DataStats, col: number): boolean {
  const range = max[col] - min[col];
  const size = Math.max(max[col], -min[col]);
  if (!(range > 0) || isRounding(range, size)) return false;
  if (size < RESIDUE.most) return max[col] % RESIDUE.step !== 0 || min[col] % RESIDUE.step !== 0;
  return size > SMALL || range > ROUNDING.f32 * size || new Set(spacedValues(spaced, col)).size > FEW;
}
