import type { Dataset } from '../data/dataset.js';
import { type Input, readOnce, toInput } from '../data/input.js';
import type { Data } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import { RowStore } from '../data/store.js';
import { objectiveOf, type Tuning } from '../engine/passes.js';
import type { Warning } from '../errors.js';
import type { Algorithm, Outcome } from './algorithm.js';
import type { Checkpoint } from './checkpoint.js';
import { dataWarnings, idleWarnings, runWarnings } from './diagnose.js';
import { type Fitting, Job } from './job.js';
import { countLabels, labelRows } from './labelling.js';
import { createModel, type Model } from './model.js';
import type { Settings } from './options.js';
import { prepare } from './prepare.js';
import { plainParams, resolveSettings } from './settings.js';

export interface Attempt extends Outcome<Record<string, unknown>> {
  job: Job;
}

/** A whole fit: checks, back end, the algorithm's own part, labels. */
export async function runFit(algorithm: Algorithm, data: Data, options: unknown, tuning: Tuning = {}): Promise<Model> {
  const settings = resolveSettings(algorithm, options);
  const { features, memoryLimit } = settings;
  const input = toInput(data, { features, ...algorithm.form.reading?.({ ...settings }) });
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

async function fitInput(algorithm: Algorithm, input: Input, given: Settings, tuning: Tuning): Promise<Model> {
  const settings: Settings = algorithm.findsClusters ? { ...given, clusters: 1, init: 'kmeans++', restarts: 1 } : given;
  const { clusters } = settings;
  const prepared = await prepare(algorithm, input, settings);
  const { dataset } = prepared;
  const checkpoint = await openCheckpoint(algorithm, dataset, settings);
  const warnings = dataWarnings(dataset.survey, settings);
  const venue = { ...settings, tuning, pulse: dataset.pulse };
  const space = await algorithm.form.open(prepared, { ...settings }, venue, warnings);
  try {
    for (const warning of warnings) settings.onWarning?.(warning);
    const fitting: Fitting = { ...prepared, settings, space, venue, checkpoint, runs: 0 };
    const attempt = async (count: number): Promise<Attempt> => {
      const job = new Job(fitting, count);
      return { job, ...(await algorithm.run(job, { ...settings, ...space.params })) };
    };
    const best = await (clusters === 'auto' ? (await import('./scan.js')).scan(fitting, attempt) : attempt(clusters));
    await checkpoint?.save();
    return await finish(algorithm, fitting, best, given, warnings);
  } finally {
    await space.close();
  }
}

async function finish(
  algorithm: Algorithm,
  { dataset, embedding, space, settings }: Fitting,
  attempt: Attempt,
  given: Settings,
  warnings: Warning[],
): Promise<Model> {
  const { job, run, details } = attempt;
  const stored = attempt.stored ?? (await space.store(run.prototypes));
  const clusters = stored.centers.length;
  const params = plainParams(algorithm, { ...settings, ...space.params, clusters, ...attempt.params });
  // The labels come from what the model keeps, exactly as those of `predict` do.
  const kept = { ...stored, recipe: algorithm.recipe(params), embedding };
  const { labels, outlierThreshold } = await labelRows(await space.labeller(kept), dataset, kept, params);
  const { backend } = space.sweeper;
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend,
    features: dataset.survey.input.names?.slice() ?? null,
    ...stored,
    ...countLabels(labels, clusters, dataset.survey.skipped.length),
    iterations: run.iterations,
    converged: run.converged,
    objective: job.inDataUnits(objectiveOf(run.sums)),
    params: { ...params, backend, ...(outlierThreshold !== undefined && { outlierThreshold }) },
    warnings: [
      ...warnings,
      ...idleWarnings(algorithm, given, clusters),
      ...job.warnings,
      ...(await runWarnings(run, space, settings)),
    ],
    ...details,
  });
}
