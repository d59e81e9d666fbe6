import { ON_CENTER } from '../../engine/passes.js';
import type { Solver } from './solver.js';

/** A squared length for each cluster, in working coordinates: the given one, or else an estimate. */
export function squaredLengths(
  solver: Solver,
  given: number | readonly number[] | undefined,
  estimate: (cluster: number) => number,
): Float64Array {
  return Float64Array.from({ length: solver.clusters }, (_, i) => {
    const length =
      given === undefined ? estimate(i) : (typeof given === 'number' ? given : given[i]) / solver.space.squaredUnit;
    // Beyond these bounds f32 would lose it, and no membership depends on it any more.
    return Math.min(Math.max(length, ON_CENTER), 1 / ON_CENTER ** 2);
  });
}

export function inDataUnits(solver: Solver, lengths: Float64Array): number[] {
  return Array.from(lengths, (length) => length * solver.space.squaredUnit);
}

export function covarianceInDataUnits({ space, context }: Solver, covariance: readonly number[][]): number[][] {
  const { scale } = context.data.dataset.frame;
  return covariance.map((row, j) => row.map((value, k) => value * space.squaredUnit * scale[j] * scale[k] + 0));
}
