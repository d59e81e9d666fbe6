/** A whole fit, from its options to its model. */

import type { Data } from '../data/matrix.js';
import { loadedStats } from '../data/sources/input.js';
import { isGpu, type Tuning } from '../engine/session.js';
import type { Warning } from '../errors.js';
import type { Model } from '../model/model.js';
import type { Algorithm } from './algorithm.js';
import { type FitContext, type FitResult, noteHostWork } from './context.js';
import { buildModel, type TrainingLabels } from './finish/build-model.js';
import { History } from './finish/history.js';
import { impliedOptions } from './implied-options.js';
import type { Settings } from './options/common.js';
import { resolveSettings } from './options/settings.js';
import { PhaseReporter } from './phases.js';
import { prepare } from './prepare/prepare.js';
import { type FitRows, localRows } from './rows.js';
import { alternate } from './search/alternate.js';
import { openSearchSpace, type SearchSpace } from './search/space.js';
import { labelWarnings, unusedOptionWarnings } from './search/warnings.js';

/** What the package's own callers may add to a fit. */
export interface FitHooks extends Pick<FitContext, 'onCenters'> {
  tuning?: Tuning;
}

/** Fits data that this process can read. */
export function runFit(algorithm: Algorithm, data: Data, options: unknown, hooks?: FitHooks): Promise<Model> {
  // Loaded rows bring the options that they were loaded with.
  const loaded = loadedStats.get(data)?.resident?.options;
  const implied = Object.entries(impliedOptions.get(data) ?? {}).filter(([name]) => name in algorithm.options);
  const own = Object.entries(options as object).filter(([, value]) => value !== undefined);
  const all = loaded || implied.length > 0 ? { ...loaded, ...Object.fromEntries([...implied, ...own]) } : options;
  return fitRows(algorithm, localRows(data), all, hooks);
}

/** Fits rows wherever they lie: in this process, or with the workers of a distributed fit. */
export async function fitRows(
  algorithm: Algorithm,
  rows: FitRows,
  options: unknown,
  { tuning = {}, onCenters }: FitHooks = {},
): Promise<Model> {
  // Options.
  const requested = resolveSettings(algorithm, options);
  const history = new History();
  const settings: Settings = {
    ...requested,
    ...(algorithm.findsClusters && { clusters: 1, init: 'kmeans++', restarts: 1 }),
    onProgress: history.around(requested.onProgress),
  };
  const deferred: (() => unknown)[] = [];
  const defer: FitContext['defer'] = (close) => deferred.unshift(close);
  const phases = new PhaseReporter(settings.onPhase);
  try {
    // Data.
    phases.enter('reading');
    const warnings: Warning[] = [];
    const format = algorithm.representation.inputFormat?.({ ...settings }) ?? {};
    const input = phases.watch(await rows.open(format, { algorithm, settings, warnings, defer }));
    const data = await prepare(algorithm, input, format, settings, warnings);
    const { checkCancelled } = data.dataset;
    const context: FitContext = {
      algorithm,
      settings,
      requestedClusters: requested.clusters === 'auto' ? undefined : requested.clusters,
      data,
      execution: { ...settings, tuning, checkCancelled, choice: { work: 0, reason: '' } },
      warnings,
      runs: { count: 0 },
      onCenters,
      enter: phases.enter,
      defer,
    };

    // Back end and search.
    phases.enter('loading');
    let space: SearchSpace | undefined;
    let result: FitResult;
    if ('run' in algorithm) {
      space = await openSearchSpace(context, algorithm.representation);
      result = await alternate(algorithm, context, space);
    } else result = await algorithm.search(context, { ...settings });

    // Labels.
    phases.enter('labelling');
    let labels: TrainingLabels;
    if (settings.order)
      [result, labels] = await (await import('./finish/order.js')).labelInOrder(rows, context, result, space);
    else labels = await rows.label(context, result, space);

    // Model.
    if (!space && isGpu(labels.backend))
      noteHostWork(
        context,
        `The search of ${algorithm.name} updates its clusters on the CPU. Only its passes over the rows ran on ${labels.backend}.`,
      );
    warnings.push(...unusedOptionWarnings(algorithm, requested, result.stored.centers.length));
    warnings.push(...labelWarnings(labels.sizes, [...warnings, ...(result.warnings ?? [])]));
    warnings.push(...(space?.sizeWarnings?.(labels.sizes) ?? []));
    return history.keepFor(buildModel(context, result, labels));
  } finally {
    for (const close of deferred) await close();
  }
}
