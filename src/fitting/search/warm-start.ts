/** The FCM run that other algorithms start from, and the sizes of its clusters. */

import { euclidean, MASS, ON_CENTER, type Prototypes, SCATTER, type Sums } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { average } from '../../engine/updates/common.js';
import { sum } from '../../math/arrays.js';
import { iterateAccelerated } from '../acceleration.js';
import { withFuzzifier } from './fuzzifier.js';
import type { Solver } from './solver.js';

export interface WarmStart {
  prototypes: Prototypes;
  sums: Sums;
  m: number;
  /** Each cluster's squared radius, Σ uᵐ D / Σ uᵐ (Xie et al. 2008, equation 5). */
  radii: Float64Array;
}

export async function fuzzyStart(solver: Solver, given: number | 'auto'): Promise<WarmStart> {
  const attempt = (m: number): Promise<Run> =>
    solver.bestOf((start) => iterateAccelerated(solver, euclidean({ name: 'fuzzy', m }), solver.mean, start));
  const { run, params } = await withFuzzifier(solver, given, attempt);
  const { tallies } = run.sums;
  const radii = tallies[MASS].map((mass, i) => Math.max(average(tallies[SCATTER][i], mass, 0), ON_CENTER));
  return { ...run, m: params.m, radii };
}

/** The squared radius of all clusters taken together. */
export function pooledRadius({ tallies }: Sums): number {
  return Math.max(average(sum(tallies[SCATTER]), sum(tallies[MASS]), 0), ON_CENTER);
}
