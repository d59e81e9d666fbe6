import type { Algorithm, Learned, Learning } from '../algorithms/define.js';
import { Dataset } from '../data/dataset.js';
import { type Input, readOnce, toInput } from '../data/input.js';
import type { Data } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import { RowStore } from '../data/store.js';
import type { BackendName, Tuning } from '../engine/session.js';
import type { Warning } from '../errors.js';
import { type Counts, countLabels, labelRows } from '../model/labelling.js';
import { createModel, type Model, type Params } from '../model/model.js';
import { History } from './history.js';
import type { Settings } from './options.js';
import { prepare } from './prepare.js';
import { plainParams, resolveSettings } from './settings.js';
import { idleWarnings } from './warnings.js';

/** Labels the rows, and makes the model. */
export type Finish = (learning: Learning, learned: Learned, params: Params) => Promise<Model>;

interface Extras extends Pick<Learning, 'watch'> {
  tuning?: Tuning;
  /** From before the fit. */
  notices?: Warning[];
}

/** A whole fit: checks, the algorithm's own part, labels. */
export async function runFit(
  algorithm: Algorithm,
  data: Data,
  options: unknown,
  tuning: Tuning = {},
  watch?: Learning['watch'],
): Promise<Model> {
  const given = resolveSettings(algorithm, options);
  const input = toInput(data, { features: given.features, ...algorithm.form.reading?.({ ...given }) });
  // A source may be slow to read, and is read several times before a back end has its own copy.
  const store = given.memoryLimit !== undefined && input.slow ? new RowStore(budgetOf(given.memoryLimit).parsed) : null;
  return runLearning(algorithm, store ? readOnce(input, store) : input, given, labelHere, { tuning, watch }).finally(
    () => store?.close(),
  );
}

export async function runLearning(
  algorithm: Algorithm,
  input: Input,
  given: Settings,
  finish: Finish,
  { tuning = {}, watch, notices = [] }: Extras,
): Promise<Model> {
  const history = new History();
  const settings: Settings = {
    ...given,
    ...(algorithm.findsClusters && { clusters: 1, init: 'kmeans++', restarts: 1 }),
    onProgress: history.around(given.onProgress),
  };
  const closers: (() => unknown)[] = [];
  try {
    const prepared = await prepare(algorithm, input, settings);
    const learning: Learning = {
      ...prepared,
      algorithm,
      settings,
      wanted: given.clusters === 'auto' ? undefined : given.clusters,
      venue: { ...settings, tuning, pulse: prepared.dataset.pulse, choice: { work: 0, reason: '' } },
      warnings: [...notices, ...prepared.warnings],
      watch,
      announce(): void {
        for (const warning of learning.warnings) settings.onWarning?.(warning);
      },
      atEnd: (close) => closers.unshift(close),
    };
    const learned = await algorithm.learn(learning, { ...settings });
    const clusters = learned.stored.centers.length;
    const warnings = [...idleWarnings(algorithm, given, clusters), ...(learned.warnings ?? [])];
    const params = plainParams(algorithm, { ...settings, clusters, ...learned.params });
    return history.keepFor(await finish(learning, { ...learned, warnings }, params));
  } finally {
    for (const close of closers) await close();
  }
}

/** The labels come from what the model keeps, exactly as those of `predict` do. */
const labelHere: Finish = async (learning, learned, params) => {
  const { algorithm, embedding, venue, warnings } = learning;
  const { survey } = learning.dataset;
  const kept = { ...learned.stored, recipe: algorithm.recipe(params), embedding };
  const dataset = new Dataset(survey, kept.frame, venue.pulse);
  const labeller = await (learned.space?.labeller(kept) ?? algorithm.form.labeller(kept, dataset, venue, warnings));
  if (!learned.space) learning.atEnd(() => labeller.close());
  const { labels, outlierThreshold } = await labelRows(labeller, dataset, kept, params);
  const counts = countLabels(labels, kept.centers.length, survey.skipped.length);
  return assemble(learning, learned, params, { labels, outlierThreshold, backend: labeller.backend, ...counts });
};

export function assemble(
  { algorithm, dataset, venue, warnings }: Learning,
  learned: Learned,
  params: Params,
  {
    labels,
    outlierThreshold,
    backend,
    ...counts
  }: Counts & { labels: Int32Array; outlierThreshold?: number; backend: BackendName },
): Model {
  const { stored, iterations, converged, objective, details } = learned;
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend,
    backendReason: warnings.findLast(({ code }) => code === 'backend-changed')?.message ?? venue.choice?.reason,
    features: dataset.survey.input.names?.slice() ?? null,
    ...stored,
    ...counts,
    iterations,
    converged,
    objective,
    params: { ...params, backend, ...(outlierThreshold !== undefined && { outlierThreshold }) },
    warnings: [...warnings, ...(learned.warnings ?? [])],
    ...details,
  });
}
