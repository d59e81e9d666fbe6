/** How most algorithms learn: by runs of alternating optimisation in the space of their form. */

import type { FitContext, FitResult, Solution, Solve } from '../algorithms/define.js';
import { objectiveOf } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import type { AlternatingRepresentation } from '../model/representation.js';
import type { Checkpoint } from './checkpoint.js';
import { plainParams } from './settings.js';
import { type Fitting, Solver } from './solver.js';
import { runWarnings } from './warnings.js';

export interface Attempt extends Solution<Record<string, unknown>> {
  solver: Solver;
}

async function openCheckpoint({ algorithm, dataset, settings }: FitContext): Promise<Checkpoint | undefined> {
  if (settings.checkpoint === undefined) return undefined;
  const { minClusters, maxClusters, criterion } = settings;
  // A fit may go on with another back end.
  const params = plainParams(algorithm, { ...settings, backend: undefined });
  const options = { algorithm: algorithm.name, ...params, minClusters, maxClusters, criterion };
  return (await import('./checkpoint.js')).Checkpoint.open(settings.checkpoint, dataset, options);
}

/** Puts the data on a back end until the fit ends. */
export async function openFitting(representation: AlternatingRepresentation, context: FitContext): Promise<Fitting> {
  const { settings, execution, warnings } = context;
  const checkpoint = await openCheckpoint(context);
  const space = await representation.open(context, { ...settings }, execution, warnings);
  context.atEnd(() => space.close());
  context.announce();
  return { ...context, space, checkpoint, runs: 0 };
}

export function endOf(
  solver: Solver,
  { iterations, converged, sums }: Run,
): Pick<FitResult, 'iterations' | 'converged' | 'objective'> {
  return { iterations, converged, objective: solver.inDataUnits(objectiveOf(sums)) };
}

export async function alternate(
  representation: AlternatingRepresentation,
  solve: Solve,
  context: FitContext,
): Promise<FitResult> {
  const fitting = await openFitting(representation, context);
  const { space, settings, checkpoint } = fitting;
  const { clusters } = settings;
  const attempt = async (count: number): Promise<Attempt> => {
    const solver = new Solver(fitting, count);
    return { solver, ...(await solve(solver, { ...settings, ...space.params })) };
  };
  const best = await (clusters === 'auto'
    ? (await import('./cluster-count.js')).scan(fitting, attempt)
    : attempt(clusters));
  const { solver, run, params, details } = best;
  await checkpoint?.save();
  return {
    ...endOf(solver, run),
    stored: best.stored ?? (await space.store(run.prototypes)),
    params: { ...space.params, ...params },
    details,
    warnings: [...solver.warnings, ...(await runWarnings(run, space, settings))],
    space,
  };
}
