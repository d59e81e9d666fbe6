/** The steps of a fit with many clusters: runs that compare a row with few centers, and then exact sweeps. */

import type { FitContext } from '../../context.js';
import type { Method, Solution } from '../method.js';
import { Solver } from '../solver.js';
import type { SearchSpace, SearchTree } from '../space.js';

export async function solveInTree(
  given: FitContext,
  space: SearchSpace,
  tree: SearchTree,
  method: Method,
): Promise<Solution> {
  // An extrapolation would keep 21 copies of the centers.
  const context = { ...given, search: { ...given.search, extrapolates: false } };
  const { clusters } = context.data;
  const { nearest = clusters } = context.settings;
  const gain = context.search.effort.tree.gain;
  const probing = { ...space, sweeper: await tree.probing() };
  const found = await method.search(new Solver(context, probing, clusters, { minGain: gain }));
  const isDense = found.run.recipe.rule.name !== 'hard' && nearest >= clusters;
  const stopsByGain = context.finalGain > 0;
  const exact = new Solver(context, space, clusters, {
    minGain: stopsByGain ? gain : 0,
    starts: async () => [found.seeds],
  });
  if (isDense) return method.refine(exact, found);
  const solution = stopsByGain ? found : await method.refine(exact, found);
  return { ...solution, run: await tree.conclude(solution.run) };
}
