import type { Dataset } from '../data/dataset.js';
import { type Input, readOnce, toInput } from '../data/input.js';
import type { Data } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import { RowStore } from '../data/store.js';
import { objectiveOf, type Tuning } from '../engine/passes.js';
import { openSession } from '../engine/select.js';
import type { Warning } from '../errors.js';
import type { Algorithm, Outcome } from './algorithm.js';
import type { Checkpoint } from './checkpoint.js';
import { dataWarnings, runWarnings } from './diagnose.js';
import { type Fitting, Job } from './job.js';
import { countLabels, labelRows } from './labelling.js';
import { createModel, type Model } from './model.js';
import type { Settings } from './options.js';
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
  const { features, memoryLimit } = settings;
  const input = toInput(data, { features });
  // A source may be slow to read, and is read several times before a back end has its own copy.
  const store = memoryLimit !== undefined && input.slow ? new RowStore(budgetOf(memoryLimit).parsed) : null;
  try {
    return await fitInput(algorithm, store ? readOnce(input, store) : input, settings, tuning);
  } finally {
    store?.close();
  }
}

async function openCheckpoint(
  algorithm: Algorithm,
  dataset: Dataset,
  settings: Settings,
): Promise<Checkpoint | undefined> {
  if (settings.checkpoint === undefined) return undefined;
  const { minClusters, maxClusters, criterion } = settings;
  // A fit may go on with another back end.
  const params = plainParams(algorithm, { ...settings, backend: undefined });
  const options = { algorithm: algorithm.name, ...params, minClusters, maxClusters, criterion };
  return (await import('./checkpoint.js')).Checkpoint.open(settings.checkpoint, dataset, options);
}

async function fitInput(algorithm: Algorithm, input: Input, settings: Settings, tuning: Tuning): Promise<Model> {
  const { clusters } = settings;
  const prepared = await prepare(algorithm, input, settings);
  const { dataset, distinct } = prepared;
  const checkpoint = await openCheckpoint(algorithm, dataset, settings);
  const warnings = dataWarnings(dataset.survey, settings);
  const venue = { ...settings, tuning, pulse: dataset.pulse };
  const session = await openSession(dataset, distinct.rows, venue, warnings);
  try {
    const seeds = new Seeds(prepared, settings, venue);
    const fitting: Fitting = { ...prepared, settings, session, venue, seeds, checkpoint, runs: 0 };
    const attempt = async (count: number): Promise<Attempt> => {
      const job = new Job(fitting, count);
      return { job, ...(await algorithm.run(job, { ...settings })) };
    };
    const best = await (clusters === 'auto' ? (await import('./scan.js')).scan(fitting, attempt) : attempt(clusters));
    await checkpoint?.save();
    return await finish(algorithm, fitting, best, warnings);
  } finally {
    await session.close();
  }
}

async function finish(algorithm: Algorithm, fitting: Fitting, attempt: Attempt, warnings: Warning[]): Promise<Model> {
  const { dataset, embedding, session, settings } = fitting;
  const { job, run, details } = attempt;
  const params = plainParams(algorithm, { ...settings, clusters: job.clusters, ...attempt.params });
  const stored = storePrototypes(run.prototypes, dataset.frame, embedding);
  // The labels come from what the model keeps, exactly as those of `predict` do.
  const prototypes = restorePrototypes(stored, embedding);
  const { labels, outlierThreshold } = await labelRows(session, dataset, algorithm.recipe(params), prototypes, params);
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend: session.backend,
    features: dataset.survey.input.names?.slice() ?? null,
    ...stored,
    ...countLabels(labels, job.clusters, dataset.survey.skipped.length),
    iterations: run.iterations,
    converged: run.converged,
    objective: job.inDataUnits(objectiveOf(run.sums)),
    params: { ...params, backend: session.backend, ...(outlierThreshold !== undefined && { outlierThreshold }) },
    warnings: [...warnings, ...job.warnings, ...(await runWarnings(run, settings))],
    ...details,
  });
}
