/** The last step of a fit: its result and its labels become a model. */

import { isGpu } from '../../engine/session.js';
import { createModel } from '../../model/create.js';
import type { Model } from '../../model/model.js';
import { modesOf } from '../../model/modes.js';
import type { Params } from '../../model/params.js';
import type { TrainingLabels } from '../../rows/rows.js';
import type { FitContext, FitResult } from '../context.js';
import { plainParams } from '../options/settings.js';

/** The options of a fit as its search resolved them. Only a search that has stopped by the gain says so. */
export function paramsOf({ algorithm, settings }: FitContext, { stored, params }: FitResult): Params {
  return plainParams(algorithm, { ...settings, clusters: stored.centers.length, stop: 'tolerance', ...params });
}

export function buildModel(
  context: FitContext,
  result: FitResult,
  { labels, outlierThreshold, backend, reason, ...counts }: TrainingLabels,
): Model {
  const { algorithm, data, warnings } = context;
  const { stored, iterations, converged, objective, details, searchedOn = backend } = result;
  const { names, transforms, encoding } = data.dataset.stats.schema;
  const aside =
    isGpu(backend) && !isGpu(searchedOn)
      ? ` The search for a start ran on ${searchedOn}, since it is too small to repay a GPU.`
      : '';
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend,
    backendReason: `${reason}${aside}`,
    features: names?.slice() ?? null,
    transforms,
    ...stored,
    ...(encoding.length > 0 && {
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
