/** The option `order`: the last step of a fit, in which the clusters get their numbers and the rows their labels. */

import type { Category } from '../../data/matrix.js';
import { permuted, reorderState, reorderWarning } from '../../model/renumber.js';
import type { TrainingLabels } from '../../rows/rows.js';
import type { FitContext, FitResult } from '../context.js';
import { paramsOf } from './build-model.js';

/** The most times that clusters are sorted. A tied row goes to the lower number, so sorting can change the sizes. */
const MOST_SORTS = 4;

function reordered(context: FitContext, result: FitResult, order: readonly number[]): FitResult {
  const { representation, options } = context.algorithm;
  const { stored, details = {}, warnings = [] } = result;
  const lists = Object.entries(details).filter(
    ([name, value]) => Array.isArray(value) && (name !== 'featureWeights' || Array.isArray(value[0])),
  );
  const params = Object.entries(paramsOf(context, result)).filter(
    ([name, value]) =>
      Array.isArray(value) &&
      value.length === order.length &&
      (name === 'init' || name === 'names' || options[name]?.isPerCluster),
  );
  const inOrder = (entries: [string, unknown][]): object =>
    Object.fromEntries(entries.map(([name, list]) => [name, permuted(list as unknown[], order)]));
  return {
    ...result,
    stored: {
      ...stored,
      centers: permuted(stored.centers, order),
      state: (representation.reorder ?? reorderState)(stored.state, order),
    },
    details: { ...details, ...inOrder(lists) },
    params: { ...result.params, ...inOrder(params) },
    warnings: warnings.map((own) => reorderWarning(own, order)),
  };
}

/** By the first feature, and then by the next. Categories go by their text. */
function compareCenters(a: readonly Category[], b: readonly Category[]): number {
  const col = a.findIndex((value, at) => value !== b[at]);
  const [first, second] =
    typeof a[col] === 'number' && typeof b[col] === 'number' ? [a[col], b[col]] : [String(a[col]), String(b[col])];
  return Number(first > second) - Number(first < second);
}

function sizesOf({ data: { dataset } }: FitContext, { sizes, labels }: TrainingLabels): number[] {
  const { weights } = dataset.stats;
  if (!weights || !dataset.source.traits.isMerged) return sizes;
  const merged = sizes.map(() => 0);
  for (const [row, label] of labels.entries()) if (label >= 0) merged[label] += weights[row];
  return merged;
}

/** Labels the rows, after numbering the clusters as the option `order` asks. */
export async function labelInOrder(
  context: FitContext,
  found: FitResult,
  label: (result: FitResult, isDraft: boolean) => Promise<TrainingLabels>,
): Promise<{ result: FitResult; labels: TrainingLabels }> {
  const { centers } = found.stored;
  if (context.settings.order === 'center') {
    const order = [...centers.keys()].sort((a, b) => compareCenters(centers[a], centers[b]));
    const result = reordered(context, found, order);
    return { result, labels: await label(result, false) };
  }
  let result = found;
  let labels = await label(result, true);
  for (let sorts = 0; sorts < MOST_SORTS; sorts++) {
    const sizes = sizesOf(context, labels);
    const order = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
    if (order.every((old, at) => old === at)) break;
    result = reordered(context, result, order);
    labels = await label(result, true);
  }
  return { result, labels: context.data.dataset.source.traits.writesLabels ? await label(result, false) : labels };
}
