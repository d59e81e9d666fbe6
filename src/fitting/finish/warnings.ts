/** What is worth a warning once the rows of a fit have their labels. */

import { isGpu } from '../../engine/session.js';
import type { Warning } from '../../errors.js';
import { warning } from '../../errors.js';
import type { TrainingLabels } from '../../rows/rows.js';
import { list } from '../../text.js';
import type { FitContext, FitResult } from '../context.js';
import { noteHostWork } from '../context.js';
import type { SearchSpace } from '../search/space.js';
import { paramsOf } from './build-model.js';

/** Warns of clusters that are no row's label, unless one of the `earlier` warnings gives the cause. */
function labelWarnings(sizes: readonly number[], earlier: readonly Warning[]): Warning[] {
  const empty = [...sizes.keys()].filter((i) => sizes[i] === 0);
  if (empty.length === 0 || earlier.some(({ code }) => code === 'empty-cluster' || code === 'coincident-centers'))
    return [];
  const message = `These clusters have no rows: ${list(empty)}. Every row belongs more to another cluster, or is an outlier. Try fewer clusters, or another algorithm.`;
  return [warning('empty-cluster', message)];
}

export async function warnOfResult(
  context: FitContext,
  result: FitResult,
  { backend, sizes, labels }: TrainingLabels,
  space?: SearchSpace,
): Promise<void> {
  const { algorithm, asked, warnings } = context;
  if (!space && isGpu(backend))
    noteHostWork(
      context,
      `The search of ${algorithm.name} updates its clusters on the CPU. Only its passes over the rows ran on ${backend}.`,
    );
  if (algorithm.tags.findsClusters) {
    const { unusedOptionWarnings } = await import('./unused-options.js');
    warnings.push(...unusedOptionWarnings(algorithm.name, asked, result.stored.centers.length));
  }
  warnings.push(...labelWarnings(sizes, [...warnings, ...(result.warnings ?? [])]));
  if (asked.clusters === 'auto' && !algorithm.tags.findsClusters) {
    const { structureOf, structureWarnings } = await import('../assess/structure.js');
    const fitted = {
      algorithm,
      params: paramsOf(context, result),
      stored: result.stored,
      sizes,
      dataset: context.data.dataset,
    };
    warnings.push(...structureWarnings(await structureOf(fitted, context.execution)));
  }
  // A shape has no center among its rows, and its search has dropped those with few.
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  if (algorithm.tags.findsShapes || !sizes.some((size) => size > 0 && 2 * size < largest)) return;
  const { unevenWarnings } = await (context.data.dataset.source.traits.isSparse
    ? import('../sparse/warnings.js')
    : import('./uneven.js'));
  const { names } = paramsOf(context, result);
  const features = context.data.dataset.stats.schema.names?.slice() ?? null;
  warnings.push(...(await unevenWarnings(context, { ...result.stored, sizes, labels, features, names }, space)));
}
