import { Dataset } from '../data/dataset.js';
import { type Input, readOnce, toInput } from '../data/input.js';
import type { Data } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import { RowStore } from '../data/store.js';
import type { Tuning } from '../engine/passes.js';
import type { Algorithm, Learned, Learning } from './algorithm.js';
import { idleWarnings } from './diagnose.js';
import { History } from './history.js';
import { countLabels, labelRows } from './labelling.js';
import { createModel, type Model } from './model.js';
import type { Settings } from './options.js';
import { prepare } from './prepare.js';
import { plainParams, resolveSettings } from './settings.js';

/** A whole fit: checks, the algorithm's own part, labels. */
export async function runFit(
  algorithm: Algorithm,
  data: Data,
  options: unknown,
  tuning: Tuning = {},
  watch?: Learning['watch'],
): Promise<Model> {
  const given = resolveSettings(algorithm, options);
  const history = new History();
  const settings: Settings = {
    ...given,
    ...(algorithm.findsClusters && { clusters: 1, init: 'kmeans++', restarts: 1 }),
    onProgress: history.around(given.onProgress),
  };
  const { features, memoryLimit } = settings;
  const closers: (() => unknown)[] = [];
  let input: Input = toInput(data, { features, ...algorithm.form.reading?.({ ...settings }) });
  // A source may be slow to read, and is read several times before a back end has its own copy.
  if (memoryLimit !== undefined && input.slow) {
    const store = new RowStore(budgetOf(memoryLimit).parsed);
    closers.push(() => store.close());
    input = readOnce(input, store);
  }
  try {
    const prepared = await prepare(algorithm, input, settings);
    const venue = { ...settings, tuning, pulse: prepared.dataset.pulse, choice: { work: 0, reason: '' } };
    const learning: Learning = {
      ...prepared,
      algorithm,
      settings,
      wanted: given.clusters === 'auto' ? undefined : given.clusters,
      venue,
      watch,
      atEnd: (close) => closers.unshift(close),
    };
    return history.keepFor(await finish(learning, await algorithm.learn(learning, { ...settings }), given));
  } finally {
    for (const close of closers) await close();
  }
}

async function finish(learning: Learning, learned: Learned, given: Settings): Promise<Model> {
  const { algorithm, embedding, settings, venue, warnings } = learning;
  const { stored, iterations, converged, objective, details } = learned;
  const { survey } = learning.dataset;
  const clusters = stored.centers.length;
  const params = plainParams(algorithm, { ...settings, clusters, ...learned.params });
  // The labels come from what the model keeps, exactly as those of `predict` do.
  const kept = { ...stored, recipe: algorithm.recipe(params), embedding };
  const dataset = new Dataset(survey, stored.frame, venue.pulse);
  const labeller = await (learned.space?.labeller(kept) ?? algorithm.form.labeller(kept, dataset, venue, warnings));
  if (!learned.space) learning.atEnd(() => labeller.close());
  const { labels, outlierThreshold } = await labelRows(labeller, dataset, kept, params);
  const { backend } = labeller;
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend,
    backendReason: warnings.findLast(({ code }) => code === 'backend-changed')?.message ?? venue.choice?.reason,
    features: survey.input.names?.slice() ?? null,
    ...stored,
    ...countLabels(labels, clusters, survey.skipped.length),
    iterations,
    converged,
    objective,
    params: { ...params, backend, ...(outlierThreshold !== undefined && { outlierThreshold }) },
    warnings: [...warnings, ...idleWarnings(algorithm, given, clusters), ...(learned.warnings ?? [])],
    ...details,
  });
}
