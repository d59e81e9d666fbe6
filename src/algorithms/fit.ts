import { fromWorking } from '../data/frame.js';
import type { Data } from '../data/matrix.js';
import { objectiveOf, type Tuning } from '../engine/passes.js';
import { openSession } from '../engine/select.js';
import type { Algorithm } from './algorithm.js';
import { dataWarnings, runWarnings } from './diagnose.js';
import { Job } from './job.js';
import { createModel, type Model, type Params } from './model.js';
import { type OptionSpec, resolveOptions } from './option-spec.js';
import { COMMON_OPTIONS, DEFAULT_CLUSTERS, type Settings } from './options.js';
import { labelRows, sizesOf } from './predict.js';
import { prepare } from './prepare.js';

export function optionsOf(algorithm: Algorithm): Record<string, OptionSpec> {
  return { ...COMMON_OPTIONS, ...algorithm.options };
}

export function resolveSettings(algorithm: Algorithm, options: unknown): Settings {
  const settings = resolveOptions<Settings>(algorithm.name, optionsOf(algorithm), options);
  const clusters = settings.clusters ?? (typeof settings.init === 'string' ? DEFAULT_CLUSTERS : settings.init.length);
  const resolved: Settings & Record<string, unknown> = { ...settings, clusters };
  for (const [name, spec] of Object.entries(algorithm.options)) spec.verify?.(name, resolved[name], clusters);
  return resolved;
}

/** A whole fit: checks, back end, the algorithm's own part, labels. */
export async function runFit(algorithm: Algorithm, data: Data, options: unknown, tuning: Tuning = {}): Promise<Model> {
  const settings = resolveSettings(algorithm, options);
  const { clusters, threads } = settings;
  const prepared = await prepare(data, settings);
  const { dataset } = prepared;
  const warnings = dataWarnings(dataset.survey, settings);
  const session = await openSession({ dataset, clusters, threads, tuning }, settings, warnings);
  try {
    const job = new Job(prepared, session, settings, tuning);
    const { run, params } = await algorithm.run(job, { ...settings });
    const fitted = { centers: fromWorking(dataset.frame, run.prototypes.centers), frame: dataset.frame };
    // The labels come from what the model keeps, exactly as those of `predict` do.
    const { labels } = await labelRows(session, dataset, algorithm.recipe(params), fitted, false);
    return createModel(algorithm, labels, {
      ...fitted,
      algorithm: algorithm.name,
      backend: session.backend,
      features: dataset.survey.input.names?.slice() ?? null,
      sizes: sizesOf(labels, clusters),
      iterations: run.iterations,
      converged: run.converged,
      objective: job.inDataUnits(objectiveOf(run.sums)),
      params: plainParams(algorithm, { ...settings, backend: session.backend, ...params }),
      warnings: [...warnings, ...runWarnings(run, settings)],
    });
  } finally {
    await session.close();
  }
}

/** A copy of the options that are plain data, in the order of their definitions. */
function plainParams(algorithm: Algorithm, values: Record<string, unknown>): Params {
  const copy = (value: unknown): unknown =>
    typeof value === 'object' ? Array.from(value as ArrayLike<unknown>, copy) : value;
  const kept = Object.entries(optionsOf(algorithm)).filter(([name, spec]) => spec.plain !== false && name in values);
  return Object.fromEntries(kept.map(([name]) => [name, copy(values[name])])) as Params;
}
