/** The FCM run that other algorithms start from, and the sizes of its clusters. */
import { sum } from '../data/matrix.js';
import { MASS, ON_CENTER, type Prototypes, type Recipe, type Rule, SCATTER, type Sums } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import { average } from '../engine/updates/common.js';
import { mean } from '../engine/updates/mean.js';
import { withFuzzifier } from './fuzzifier.js';
import type { Job } from './job.js';

export interface WarmStart {
  prototypes: Prototypes;
  sums: Sums;
  m: number;
  /** Each cluster's squared radius, Σ uᵐ D / Σ uᵐ (Xie et al. 2008, equation 5). */
  radii: Float64Array;
}

export function euclidean(rule: Rule): Recipe {
  return { distance: 'euclidean', rule, sums: 'means' };
}

export async function fuzzyStart(job: Job, given: number | 'auto'): Promise<WarmStart> {
  const attempt = (m: number): Promise<Run> =>
    job.bestOf((start) => job.iterate(euclidean({ name: 'fuzzy', m }), mean, start));
  const { run, params } = await withFuzzifier(job, given, attempt);
  const { tallies } = run.sums;
  const radii = tallies[MASS].map((mass, i) => Math.max(average(tallies[SCATTER][i], mass, 0), ON_CENTER));
  return { ...run, m: params.m, radii };
}

/** The squared radius of all clusters taken together. */
export function pooledRadius({ tallies }: Sums): number {
  return Math.max(average(sum(tallies[SCATTER]), sum(tallies[MASS]), 0), ON_CENTER);
}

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
