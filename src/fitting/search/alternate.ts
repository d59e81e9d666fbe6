import type { Run } from '../../engine/scheduler.js';
import type { AlternatingAlgorithm } from '../algorithm.js';
import type { FitContext, FitResult } from '../context.js';
import type { Settings } from '../options/common.js';
import { effortOf, finalGainOf } from '../options/effort.js';
import { type Solution, Solver } from './solver.js';
import type { SearchSpace } from './space.js';
import { runWarnings } from './warnings.js';

/**
 * The search of an alternating algorithm. On large data it runs twice: restarts, the fuzzifier and the number of clusters are
 * settled on a sample, and then the runs that won go on over all rows.
 */
export async function alternate(
  algorithm: AlternatingAlgorithm,
  context: FitContext,
  space: SearchSpace,
): Promise<FitResult> {
  const { settings, runs } = context;
  const solve = (solver: Solver): Promise<Solution> => algorithm.run(solver, { ...settings, ...space.params });
  const sample = await space.onSample?.();
  const solverFor = (clusters: number): Solver => {
    if (!sample) return new Solver(context, space, clusters);
    const minGain = (effortOf(settings).sampleGain * clusters) / sample[0].data.dataset.rows;
    return new Solver(...sample, clusters, { phase: 'searching', minGain });
  };
  const { scan, ...found } =
    settings.clusters === 'auto'
      ? await (await import('./cluster-count.js')).chooseClusterCount(context, solverFor, solve)
      : { ...(await solved(solverFor(settings.clusters), solve)), scan: undefined };
  const minGain = sample && finalGainOf(settings);
  const { clusters, findings } = found.solver;
  const { solver, solution } = sample
    ? await solved(new Solver(context, space, clusters, { phase: 'iterating', minGain, guide: findings }), solve)
    : found;
  const { run, params, details, stored } = solution;
  await runs.checkpoint?.save();
  return {
    ...solver.endOf(run),
    stored: stored ?? (await space.store(run.prototypes)),
    params: {
      ...space.params,
      restarts: space.seeder.restarts,
      ...(minGain && reachedTolerance(run, space, settings)),
      ...params,
    },
    details: { ...details, ...(scan && { scan: scan.table }) },
    warnings: [...solver.warnings, ...(scan?.warnings ?? []), ...(await runWarnings(run, space, settings))],
  };
}

async function solved(
  solver: Solver,
  solve: (solver: Solver) => Promise<Solution>,
): Promise<{ solver: Solver; solution: Solution }> {
  return { solver, solution: await solve(solver) };
}

/** A run that stopped for lack of gain has converged to a wider tolerance than the default. Its model says which. */
function reachedTolerance(
  { converged, shift = 0 }: Run,
  { spread }: SearchSpace,
  { tolerance }: Settings,
): Pick<Settings, 'tolerance'> {
  const reached = converged && spread > 0 ? shift / spread : 0;
  // Rounded up, to two digits.
  return { tolerance: reached > tolerance ? Number((1.05 * reached).toPrecision(2)) : tolerance };
}
