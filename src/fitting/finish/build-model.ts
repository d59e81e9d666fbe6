/** The last step of a fit: its result and its labels become a model. */

import { type BackendName, isGpu } from '../../engine/session.js';
import { createModel } from '../../model/create.js';
import type { LabelCounts } from '../../model/labelling.js';
import type { Model } from '../../model/model.js';
import { modesOf } from '../../model/modes.js';
import type { Params } from '../../model/params.js';
import type { FitContext, FitResult } from '../context.js';
import { plainParams } from '../options/settings.js';

/** The labels of a fit's own rows. */
export interface TrainingLabels extends LabelCounts {
  labels: Int32Array;
  /** The threshold that the labels were given by, which `rejectRate` may have set. */
  outlierThreshold?: number;
  /** The back end that gave them. */
  backend: BackendName;
}

/** The options of a fit as its search resolved them. */
export function paramsOf({ algorithm, settings }: FitContext, { stored, params }: FitResult): Params {
  return plainParams(algorithm, { ...settings, clusters: stored.centers.length, ...params });
}

export function buildModel(
  context: FitContext,
  result: FitResult,
  { labels, outlierThreshold, backend, ...counts }: TrainingLabels,
): Model {
  const { algorithm, data, execution, warnings } = context;
  const { stored, iterations, converged, objective, details } = result;
  const { reason = '', searchedOn = backend } = execution.choice ?? {};
  const { encoding } = data.dataset.stats.input;
  const aside =
    isGpu(backend) && !isGpu(searchedOn)
      ? ` The search for a start ran on ${searchedOn}, since it is too small to repay a GPU.`
      : '';
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend,
    backendReason: warnings.findLast(({ code }) => code === 'backend-changed')?.message ?? `${reason}${aside}`,
    features: data.dataset.stats.input.names?.slice() ?? null,
    ...stored,
    ...(encoding && {
      state: { ...stored.state, encoding },
      modes: stored.centers.map((center) => modesOf(center, encoding)),
    }),
    ...counts,
    iterations,
    converged,
    objective,
    params: { ...paramsOf(context, result), backend, ...(outlierThreshold !== undefined && { outlierThreshold }) },
    warnings: [...warnings, ...(result.warnings ?? [])],
    ...details,
  });
}
