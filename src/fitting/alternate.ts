import type { AlternatingAlgorithm } from './algorithm.js';
import type { FitContext, FitResult } from './context.js';
import type { SearchSpace } from './search-space.js';
import { type Solution, Solver } from './solver.js';
import { runWarnings } from './warnings.js';

/** The search of an alternating algorithm: its best run for the given number of clusters, or for the best number. */
export async function alternate(
  algorithm: AlternatingAlgorithm,
  context: FitContext,
  space: SearchSpace,
): Promise<FitResult> {
  const { settings, runs } = context;
  const solve = (solver: Solver): Promise<Solution> => algorithm.run(solver, { ...settings, ...space.params });
  const solveFor = async (solver: Solver): Promise<[Solver, Solution]> => [solver, await solve(solver)];
  const [solver, { run, params, details, stored }] = await (settings.clusters === 'auto'
    ? (await import('./cluster-count.js')).chooseClusterCount(context, space, solve)
    : solveFor(new Solver(context, space, settings.clusters)));
  await runs.checkpoint?.save();
  return {
    ...solver.endOf(run),
    stored: stored ?? (await space.store(run.prototypes)),
    params: { ...space.params, ...params },
    details,
    warnings: [...solver.warnings, ...(await runWarnings(run, space, settings))],
  };
}
