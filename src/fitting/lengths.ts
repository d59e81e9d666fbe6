import { ON_CENTER } from '../engine/passes.js';
import type { Job } from './solver.js';

/** A squared length for each cluster, in working coordinates: the given one, or else an estimate. */
export function squaredLengths(
  job: Job,
  given: number | readonly number[] | undefined,
  estimate: (cluster: number) => number,
): Float64Array {
  return Float64Array.from({ length: job.clusters }, (_, i) => {
    const length = given === undefined ? estimate(i) : (typeof given === 'number' ? given : given[i]) / job.area;
    // Beyond these bounds f32 would lose it, and no membership depends on it any more.
    return Math.min(Math.max(length, ON_CENTER), 1 / ON_CENTER ** 2);
  });
}

export function inDataUnits(job: Job, lengths: Float64Array): number[] {
  return Array.from(lengths, (length) => length * job.area);
}
