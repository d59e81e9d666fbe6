import type { Algorithm, FitContext, FitResult } from '../algorithms/define.js';
import { Dataset } from '../data/dataset.js';
import { type Input, readOnce, toInput } from '../data/input.js';
import type { Data } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import { RowStore } from '../data/store.js';
import type { BackendName, Tuning } from '../engine/session.js';
import type { Warning } from '../errors.js';
import { countLabels, type LabelCounts, labelRows } from '../model/labelling.js';
import { createModel, type Model, type Params } from '../model/model.js';
import { History } from './history.js';
import type { Settings } from './options.js';
import { prepare } from './prepare.js';
import { plainParams, resolveSettings } from './settings.js';
import { unusedOptionWarnings } from './warnings.js';

/** Labels the rows, and makes the model. */
export type Finish = (context: FitContext, result: FitResult, params: Params) => Promise<Model>;

interface Extras extends Pick<FitContext, 'watch'> {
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
  watch?: FitContext['watch'],
): Promise<Model> {
  const given = resolveSettings(algorithm, options);
  const input = toInput(data, { features: given.features, ...algorithm.representation.inputFormat?.({ ...given }) });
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
    const data = await prepare(algorithm, input, settings);
    const context: FitContext = {
      ...data,
      algorithm,
      settings,
      wanted: given.clusters === 'auto' ? undefined : given.clusters,
      execution: { ...settings, tuning, checkCancelled: data.dataset.checkCancelled, choice: { work: 0, reason: '' } },
      warnings: [...notices, ...data.warnings],
      watch,
      announce(): void {
        for (const warning of context.warnings) settings.onWarning?.(warning);
      },
      atEnd: (close) => closers.unshift(close),
    };
    const result = await algorithm.search(context, { ...settings });
    const clusters = result.stored.centers.length;
    const warnings = [...unusedOptionWarnings(algorithm, given, clusters), ...(result.warnings ?? [])];
    const params = plainParams(algorithm, { ...settings, clusters, ...result.params });
    return history.keepFor(await finish(context, { ...result, warnings }, params));
  } finally {
    for (const close of closers) await close();
  }
}

/** The labels come from what the model keeps, exactly as those of `predict` do. */
const labelHere: Finish = async (context, result, params) => {
  const { algorithm, embedding, execution, warnings } = context;
  const { stats } = context.dataset;
  const predictor = { ...result.stored, recipe: algorithm.recipe(params), embedding };
  const dataset = new Dataset(stats, predictor.frame, execution.checkCancelled);
  const labeller = await (result.space?.labeller(predictor) ??
    algorithm.representation.labeller(predictor, dataset, execution, warnings));
  if (!result.space) context.atEnd(() => labeller.close());
  const { labels, outlierThreshold } = await labelRows(labeller, dataset, predictor, params);
  const counts = countLabels(labels, predictor.centers.length, stats.skipped.length);
  return assemble(context, result, params, { labels, outlierThreshold, backend: labeller.backend, ...counts });
};

export function assemble(
  { algorithm, dataset, execution, warnings }: FitContext,
  result: FitResult,
  params: Params,
  {
    labels,
    outlierThreshold,
    backend,
    ...counts
  }: LabelCounts & { labels: Int32Array; outlierThreshold?: number; backend: BackendName },
): Model {
  const { stored, iterations, converged, objective, details } = result;
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend,
    backendReason: warnings.findLast(({ code }) => code === 'backend-changed')?.message ?? execution.choice?.reason,
    features: dataset.stats.input.names?.slice() ?? null,
    ...stored,
    ...counts,
    iterations,
    converged,
    objective,
    params: { ...params, backend, ...(outlierThreshold !== undefined && { outlierThreshold }) },
    warnings: [...warnings, ...(result.warnings ?? [])],
    ...details,
  });
}
