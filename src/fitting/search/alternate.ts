import type { Run } from '../../engine/scheduler.js';
import type { AlternatingAlgorithm } from '../algorithm.js';
import type { FitContext, FitResult } from '../context.js';
import type { Settings } from '../options/common.js';
import type { Scanned } from './cluster-count.js';
import type { Method } from './method.js';
import type { Solved } from './solved.js';
import { Solver } from './solver.js';
import type { SearchSpace } from './space.js';
import { runWarnings } from './warnings.js';

/**
 * The search of an alternating algorithm. On large data, the restarts, the fuzzifier and the number of clusters are
 * settled on a sample, and the solution is then refined on all rows.
 */
export async function alternate(
  algorithm: AlternatingAlgorithm,
  context: FitContext,
  space: SearchSpace,
): Promise<FitResult> {
  const { settings, finalGain } = context;
  const method = algorithm.method({ ...settings, ...space.params });
  const { clusters, solution, scan, hasSample } = await (context.limits
    ? solveLimited(context, space, method)
    : solve(context, space, method));
  const solver = new Solver(context, space, clusters);
  const { run, params, details, stored, warnings = [] } = solution;
  await context.runs.checkpoint?.save();
  return {
    ...solver.endOf(run),
    searchedOn: await space.seeder.searchedOn(),
    stored: stored ?? (await space.store(run.prototypes)),
    params: {
      ...space.params,
      restarts: space.seeder.restarts,
      ...(hasSample && finalGain > 0 && { stop: 'gain', ...reachedTolerance(run, space, settings) }),
      ...params,
    },
    details: { ...details, ...(scan && { scan: scan.table }) },
    warnings: [
      ...warnings,
      ...(scan?.warnings ?? []),
      ...(await runWarnings(run, space, settings)),
      ...((await solver.unknownValues(run))?.warnings ?? []),
    ],
  };
}

async function solveLimited(context: FitContext, space: SearchSpace, method: Method): Promise<Solved> {
  const { withinLimits } = await import('../limits/search.js');
  return withinLimits(context, space, method, context.givenCenters ? null : await solve(context, space, method));
}

/** The solution on all rows. Only a space with a sample needs the steps of a large fit. */
async function solve(context: FitContext, space: SearchSpace, method: Method): Promise<Solved> {
  if (space.tree) {
    const { solveInTree } = await import('./tree/solve.js');
    return {
      clusters: context.data.clusters,
      solution: await solveInTree(context, space, space.tree, method),
      hasSample: true,
    };
  }
  if (!space.onSample && !space.widen) {
    const { minGain = 0 } = space;
    const { found, ...rest } = await search(
      context,
      method,
      (clusters) => new Solver(context, space, clusters, { minGain }),
    );
    return { ...rest, solution: found, hasSample: minGain > 0 };
  }
  const { routeIn, withMissedRows } = await import('./refinement.js');
  const route = await routeIn(context, space, method);
  const { clusters, found, scan } = await search(context, method, route.solverFor);
  const refined = await route.toAllRows(found, clusters);
  const solution = await withMissedRows(context, space, method, { solution: refined, clusters });
  return { clusters, solution, scan, hasSample: route.hasSample };
}

/** Searches with the given number of clusters, or with each that a scan tries. */
async function search(
  context: FitContext,
  method: Method,
  solverFor: (clusters: number) => Solver,
): Promise<Pick<Scanned, 'clusters' | 'found'> & Partial<Scanned>> {
  const { clusters } = context.settings;
  if (clusters !== 'auto') return { clusters, found: await method.search(solverFor(clusters)) };
  const { chooseClusterCount } = await import('./cluster-count.js');
  return chooseClusterCount(context, method, solverFor);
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
