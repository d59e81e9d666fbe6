import type { Run } from '../../engine/scheduler.js';
import type { AlternatingAlgorithm } from '../algorithm.js';
import type { FitContext, FitResult } from '../context.js';
import type { Settings } from '../options/common.js';
import type { Scanned } from './cluster-count.js';
import type { Method } from './method.js';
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
  const sample = await space.onSample?.();
  const solverFor = (clusters: number): Solver => {
    if (!sample) return new Solver(context, space, clusters);
    const minGain = (context.search.effort.sampleGain * clusters) / sample.context.data.dataset.rows;
    return new Solver(sample.context, sample.space, clusters, { phase: 'searching', isLarge: true, minGain });
  };
  const { clusters, found, scan } = await search(context, method, solverFor);
  const solver = new Solver(context, space, clusters, {
    isLarge: true,
    minGain: finalGain,
    starts: async () => [found.seeds],
  });
  const { run, params, details, stored, warnings = [] } = sample ? await method.refine(solver, found) : found;
  await context.runs.checkpoint?.save();
  return {
    ...solver.endOf(run),
    searchedOn: await space.seeder.searchedOn(),
    stored: stored ?? (await space.store(run.prototypes)),
    params: {
      ...space.params,
      restarts: space.seeder.restarts,
      ...(sample && finalGain > 0 && { stop: 'gain', ...reachedTolerance(run, space, settings) }),
      ...params,
    },
    details: { ...details, ...(scan && { scan: scan.table }) },
    warnings: [...warnings, ...(scan?.warnings ?? []), ...(await runWarnings(run, space, settings))],
  };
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
