/** The steps of a large fit: a search on a sample, the refinement of its solution on all rows, and a check of that. */

import {
  MASS,
  objectiveOf,
  PAIRWISE,
  type Prototypes,
  pointPrototypes,
  SCATTER,
  type Sums,
} from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { squaredDistance, sum } from '../../math/arrays.js';
import type { FitContext } from '../context.js';
import type { Method, Solution } from './method.js';
import { Solver } from './solver.js';
import type { SearchSpace } from './space.js';

/** The most times that a fit searches again on a wider sample. */
const MOST_WIDENINGS = 3;
/** The share of the error that such a search must take away. */
const CLEAR_GAIN = 1e-3;
/** The scatter between clusters, over that within them, under which a run needs a smaller gain to stop. */
const WELL_APART = 0.35;
/** The least share of the usual gain, at which a fit of pure noise ends. */
const LEAST_SHARE = 0.005;

/** A method in one space: where it searches, and how a solution from there gets to all rows. */
interface Route {
  hasSample: boolean;
  solverFor(clusters: number): Solver;
  toAllRows(found: Solution, clusters: number): Promise<Solution>;
}

/**
 * The share of the usual gain at which a run stops. On wide rows the scatter within clusters is nearly all noise, which
 * no move can take away. So where the scatter between clusters is small beside it, the gain must be far smaller:
 * weak clusters cross long plateaus before two of them part.
 */
function gainShare({ prototypes, sums: { tallies } }: Run, mean: Float64Array): number {
  const masses = tallies[MASS];
  const between = sum(masses.map((mass, i) => mass * squaredDistance(prototypes.centers, i, mean, 0, mean.length)));
  return Math.max(LEAST_SHARE, Math.min(1, between / (WELL_APART * sum(tallies[SCATTER]))) ** 3) || 1;
}

export async function routeIn(context: FitContext, space: SearchSpace, method: Method): Promise<Route> {
  const { data, search, finalGain } = context;
  const sample = await space.onSample?.();
  if (!sample)
    return {
      hasSample: false,
      solverFor: (clusters) => new Solver(context, space, clusters),
      toAllRows: async (found) => found,
    };
  return {
    hasSample: true,
    solverFor(clusters) {
      const minGain = (search.effort.sampleGain * clusters) / sample.context.data.dataset.rows;
      return new Solver(sample.context, sample.space, clusters, { phase: 'searching', isLarge: true, minGain });
    },
    toAllRows(found, clusters) {
      const minGain = finalGain * (search.hasSafeguards ? gainShare(found.lastRun, data.moments.mean) : 1);
      const starts = async (): Promise<Prototypes[]> => [found.seeds];
      return method.refine(new Solver(context, space, clusters, { isLarge: true, minGain, starts }), found);
    },
  };
}

/** A solution on all rows, with its centers and the sums of a hard sweep at those. */
interface Checked {
  solution: Solution;
  centers: Prototypes;
  sums: Sums;
}

/** The solution, or a better one: while all rows have more error than the sample, it is widened and searched again. */
export async function withMissedRows(
  context: FitContext,
  first: SearchSpace,
  method: Method,
  { solution, clusters }: { solution: Solution; clusters: number },
): Promise<Solution> {
  if (!first.widen || clusters === 1) return solution;
  async function checked(own: Solution): Promise<Checked> {
    const { recipe, prototypes, sums } = own.run;
    const centers = pointPrototypes(prototypes.centers.slice(0, clusters * first.dimensions), clusters);
    const isHard = recipe.rule.name === PAIRWISE.rule.name && recipe.distance === PAIRWISE.distance;
    return { solution: own, centers, sums: isHard ? sums : await first.sweeper.sweep(PAIRWISE, centers) };
  }
  let best = await checked(solution);
  let space: SearchSpace | null | undefined = first;
  for (let widenings = 0; widenings < MOST_WIDENINGS; widenings++) {
    space = await space.widen?.(best.centers, best.sums);
    if (!space) break;
    const route = await routeIn(context, space, method);
    const tried = await checked(await route.toAllRows(await method.search(route.solverFor(clusters)), clusters));
    if (!(objectiveOf(tried.sums) < (1 - CLEAR_GAIN) * objectiveOf(best.sums))) break;
    best = tried;
  }
  return best.solution;
}
