/**
 * The a contrario test of a curve (Desolneux, Moisan and Morel 2000; Pătrăucean, Gurdjos and Grompone von Gioi 2012).
 * The curve is cut into trials, each of which succeeds if points run its way there.
 * Its significance is −log₁₀ of the number of false alarms:
 *
 *     NFA = the curves that could have been tried × the chance of so good a result in a scene with no shapes
 */
import { sum } from '../../../math/arrays.js';
import type { Scene } from './scene.js';

export interface Trial {
  succeeded: boolean;
  /** The chance of success where there is no shape. */
  chance: number;
}

/** The most chance of a trial. It keeps the logarithms finite. */
const SURE = 0.99;

/**
 * −log₁₀ of Chernoff's bound on the chance that the trials score as much by themselves.
 * A success scores −ln of its chance, so that an edge in a direction that the scene is full of counts for little.
 */
export function surprise(trials: readonly Trial[]): number {
  const chances = trials.map(({ chance }) => Math.min(SURE, chance));
  const score = -sum(chances.map((chance, at) => (trials[at].succeeded ? Math.log(chance) : 0)));
  const exponents = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 4].map(
    (rate) => rate * score - sum(chances.map((chance) => Math.log(1 - chance + chance ** (1 - rate)))),
  );
  return Math.max(0, ...exponents) / Math.LN10;
}

/**
 * log₁₀ of the number of curves that differ by half a band: the places in the scene,
 * times the values that a curve of this radius has for its size and for each of its other `freedoms`.
 * Each doubling of the size gets an equal share of the false alarms.
 */
export function curvesTried({ tree: { low, high }, band }: Scene, radius: number, freedoms: number): number {
  // The tree's root is its node 1.
  const [across, down] = [2, 3].map((at) => 1 + (2 * (high[at] - low[at])) / band);
  return (
    Math.log10(across * down * Math.log2(1 + Math.max(across, down))) +
    (1 + freedoms) * Math.log10(1 + (2 * radius) / band)
  );
}
