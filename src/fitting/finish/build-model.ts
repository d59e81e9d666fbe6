/** The last step of a fit: its result and its labels become a model. */

import { type DataStats, spacedValues } from '../../data/stats/stats.js';
import { mapLoggedCenters, signedExp } from '../../data/transforms/log.js';
import { isGpu } from '../../engine/session.js';
import { createModel } from '../../model/create.js';
import type { Model } from '../../model/model.js';
import { modesOf } from '../../model/modes.js';
import { nameWarning } from '../../model/order.js';
import type { Params } from '../../model/params.js';
import { type Extent, plainList } from '../../model/stored.js';
import type { TrainingLabels } from '../../rows/rows.js';
import type { FitContext, FitResult } from '../context.js';
import { plainParams } from '../options/settings.js';

/** The options of a fit as its search resolved them. Only a search that has stopped by the gain says so. */
export function paramsOf({ algorithm, settings }: FitContext, { stored, params }: FitResult): Params {
  return plainParams(algorithm, { ...settings, clusters: stored.centers.length, stop: 'tolerance', ...params });
}

/** The share of the spaced rows at each end of a feature that does not count as usual. */
const UNUSUAL = 0.03;

function extentOf({ min, max, spaced }: DataStats): Extent[] {
  return Array.from(min, (least, col) => {
    const values = spacedValues(spaced, col);
    const cut = Math.floor(UNUSUAL * values.length);
    return plainList([least, values[cut] ?? least, values.at(-1 - cut) ?? max[col], max[col]]) as Extent;
  });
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
  const params = paramsOf(context, result);
  const centers = mapLoggedCenters(stored.centers, transforms, signedExp);
  const { square, coding, anyWidth } = algorithm.representation.inputFormat?.(params, stored.state) ?? {};
  const isPlain = !square && !anyWidth && !coding && !data.transform && !algorithm.tags.isOnePass;
  return createModel(algorithm, labels, {
    algorithm: algorithm.name,
    backend,
    backendReason: `${reason}${aside}`,
    features: names?.slice() ?? null,
    transforms,
    ...stored,
    centers,
    state: {
      ...stored.state,
      ...(encoding.length > 0 && { encoding }),
      ...(isPlain && !data.dataset.source.traits.isSparse && { extent: extentOf(data.dataset.stats) }),
    },
    ...(encoding.length > 0 && { modes: centers.map((center) => modesOf(center, encoding)) }),
    ...(params.names && { names: params.names }),
    ...counts,
    iterations,
    converged,
    objective,
    params: { ...params, backend, ...(outlierThreshold !== undefined && { outlierThreshold }) },
    warnings: [...warnings, ...(result.warnings ?? []).map((own) => nameWarning(own, params.names))],
    ...details,
  });
}
