import type { Data } from '../data/matrix.js';
import { objectiveOf, type Tuning } from '../engine/passes.js';
import { openSession } from '../engine/select.js';
import type { Warning } from '../errors.js';
import type { Algorithm, Outcome } from './algorithm.js';
import { dataWarnings, runWarnings } from './diagnose.js';
import { type Fitting, Job } from './job.js';
import { countLabels, labelRows } from './labelling.js';
import { createModel, type Model } from './model.js';
import { prepare } from './prepare.js';
import { Seeds } from './seeds.js';
import { plainParams, resolveSettings } from './settings.js';
import { restorePrototypes, storePrototypes } from './stored.js';

export interface Attempt extends Outcome<Record<string, unknown>> {
  job: Job;
}

/** A whole fit: checks, back end, the algorithm's own part, labels. */
export async function runFit(algorithm: Algorithm, data: Data, options: unknown, tuning: Tuning = {}): Promise<Model> {
  const settings = resolveSettings(algorithm, options);
  const { clusters, threads, device } = settings;
  const prepared = await prepare(algorithm, data, settings);
  const { dataset, distinct } = prepared;
  const warnings = dataWarnings(dataset.survey, settings);
  const session = await openSession({ dataset, clusters: distinct.rows, threads, tuning }, settings, warnings);
  try {
    const venue = { backend: session.backend, device, threads, tuning, pulse: dataset.pulse };
    const fitting: Fitting = {
      ...prepared,
      settings,
      session,
      venue,
      seeds: new Seeds(prepared, settings, venue),
      runs: 0,
    };
    const attempt = async (count: number): Promise<Attempt> => {
      const job = new Job(fitting, count);
      return { job, ...(await algorithm.run(job, { ...settings })) };
    };
    const best = await (clusters === 'auto' ? (await import('./scan.js')).scan(fitting, attempt) : attempt(clusters));
    return await finish(algorithm, fitting, best, warnings);
  } finally {
    await session.close();
  }
}

async function finish(algorithm: Algorithm, fitting: Fitting, attempt: Attempt, warnings: Warning[]): Promise<Model> {
  const { dataset, embedding, session, settings } = fitting;
  const { job, run, details } = attempt;
  const { backend } = session;
  const params = plainParams(algorithm, { ...settings, clusters: job.clusters, backend, ...attempt.params });
  const stored = storePrototypes(run.prototypes, dataset.frame, embedding);
  // The labels come from what the model keeps, exactly as those of `predict` do.
  const prototypes = restorePrototypes(stored, embedding);
  const { labels, outlierThreshold } = await labelRows(session, dataset, algorithm.recipe(params), prototypes, params);
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend,
    features: dataset.survey.input.names?.slice() ?? null,
    ...stored,
    ...countLabels(labels, job.clusters, dataset.survey.skipped.length),
    iterations: run.iterations,
    converged: run.converged,
    objective: job.inDataUnits(objectiveOf(run.sums)),
    params: outlierThreshold === undefined ? params : { ...params, outlierThreshold },
    warnings: [...warnings, ...job.warnings, ...(await runWarnings(run, settings))],
    ...details,
  });
}
