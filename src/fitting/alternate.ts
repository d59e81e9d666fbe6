/** How most algorithms learn: by runs of alternating optimisation in the space of their form. */

import type { Learned, Learning, Outcome, Runner } from '../algorithms/define.js';
import { objectiveOf } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import type { SweptForm } from '../model/representation.js';
import type { Checkpoint } from './checkpoint.js';
import { plainParams } from './settings.js';
import { type Fitting, Job } from './solver.js';
import { runWarnings } from './warnings.js';

export interface Attempt extends Outcome<Record<string, unknown>> {
  job: Job;
}

async function openCheckpoint({ algorithm, dataset, settings }: Learning): Promise<Checkpoint | undefined> {
  if (settings.checkpoint === undefined) return undefined;
  const { minClusters, maxClusters, criterion } = settings;
  // A fit may go on with another back end.
  const params = plainParams(algorithm, { ...settings, backend: undefined });
  const options = { algorithm: algorithm.name, ...params, minClusters, maxClusters, criterion };
  return (await import('./checkpoint.js')).Checkpoint.open(settings.checkpoint, dataset, options);
}

/** Puts the data on a back end until the fit ends. */
export async function openFitting(form: SweptForm, learning: Learning): Promise<Fitting> {
  const { settings, venue, warnings } = learning;
  const checkpoint = await openCheckpoint(learning);
  const space = await form.open(learning, { ...settings }, venue, warnings);
  learning.atEnd(() => space.close());
  learning.announce();
  return { ...learning, space, checkpoint, runs: 0 };
}

export function endOf(
  job: Job,
  { iterations, converged, sums }: Run,
): Pick<Learned, 'iterations' | 'converged' | 'objective'> {
  return { iterations, converged, objective: job.inDataUnits(objectiveOf(sums)) };
}

export async function alternate(form: SweptForm, runner: Runner, learning: Learning): Promise<Learned> {
  const fitting = await openFitting(form, learning);
  const { space, settings, checkpoint } = fitting;
  const { clusters } = settings;
  const attempt = async (count: number): Promise<Attempt> => {
    const job = new Job(fitting, count);
    return { job, ...(await runner(job, { ...settings, ...space.params })) };
  };
  const best = await (clusters === 'auto'
    ? (await import('./cluster-count.js')).scan(fitting, attempt)
    : attempt(clusters));
  const { job, run, params, details } = best;
  await checkpoint?.save();
  return {
    ...endOf(job, run),
    stored: best.stored ?? (await space.store(run.prototypes)),
    params: { ...space.params, ...params },
    details,
    warnings: [...job.warnings, ...(await runWarnings(run, space, settings))],
    space,
  };
}
