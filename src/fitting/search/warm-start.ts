/** The FCM run that other algorithms start from, and the sizes of its clusters. */

import { euclidean, MASS, ON_CENTER, type Prototypes, SCATTER, type Sums } from '../../engine/passes.js';
import { average } from '../../engine/updates/average.js';
import { sum } from '../../math/arrays.js';
import type { Fuzzified } from './fuzzifier.js';
import { withFuzzifier } from './fuzzifier.js';
import type { Method, Solution } from './method.js';
import { after, fromSeeds } from './method.js';
import type { Solver, Stage } from './solver.js';

export interface WarmStart {
  prototypes: Prototypes;
  sums: Sums;
  m: number;
  /** Each cluster's squared radius, Σ uᵐ D / Σ uᵐ (Xie et al. 2008, equation 5). */
  radii: Float64Array;
}

/** How FCM runs with some fuzzifier. */
type FuzzyPlan = (m: number) => Pick<Stage, 'recipe' | 'extrapolates'>;

const EUCLIDEAN: FuzzyPlan = (m) => ({ recipe: euclidean({ name: 'fuzzy', m }), extrapolates: true });

/** Plain FCM. */
export function fuzzyMethod(given: number | 'auto', planOf: FuzzyPlan = EUCLIDEAN): Method<Fuzzified<Solution>> {
  return withFuzzifier(given, (m) => fromSeeds((solver, start) => ({ ...planOf(m), update: solver.mean, start })));
}

/** The method of an algorithm that makes one more run from the result of FCM. */
export function afterFuzzyStart<Own>(
  given: number | 'auto',
  stageOf: (solver: Solver, warm: WarmStart) => Stage<Own> | Promise<Stage<Own>>,
  planOf: FuzzyPlan = EUCLIDEAN,
): Method<Solution<Own> & { first: Fuzzified<Solution> }> {
  return after(fuzzyMethod(given, planOf), (solver, { run: { prototypes, sums }, params: { m } }) => {
    const { tallies } = sums;
    const radii = tallies[MASS].map((mass, i) => Math.max(average(tallies[SCATTER][i], mass, 0), ON_CENTER));
    return stageOf(solver, { prototypes, sums, m, radii });
  });
}

/** The squared radius of all clusters taken together. */
export function pooledRadius({ tallies }: Sums): number {
  return Math.max(average(sum(tallies[SCATTER]), sum(tallies[MASS]), 0), ON_CENTER);
}
