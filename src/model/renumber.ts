/** Renumbering clusters. An `order` lists the old numbers in their new places. */

import type { Warning } from '../errors.js';
import { clusterWarning, wordings } from './order.js';
import type { ModelState } from './stored.js';

export function permuted<Item>(items: readonly Item[], order: readonly number[]): Item[] {
  return order.map((old) => items[old]);
}

/** Clusters by their new numbers. −1 stays. */
export function renumbered(clusters: readonly number[], order: readonly number[]): number[] {
  const places = new Map(order.map((old, place) => [old, place]));
  return clusters.map((old) => places.get(old) ?? -1);
}

/** The state of a model whose prototypes are one for each cluster, or sub-clusters. */
export function reorderState(state: ModelState, order: readonly number[]): ModelState {
  const { parts, metric, scalars, limits } = state;
  if (parts) return { ...state, parts: { ...parts, clusters: renumbered(parts.clusters, order) } };
  return {
    ...state,
    metric: metric.length > 0 ? permuted(metric, order) : metric,
    scalars: scalars.map((own) => permuted(own, order)),
    ...(limits && {
      limits: {
        ...limits,
        prices: permuted(limits.prices, order),
        border: { ...limits.border, labels: renumbered(limits.border.labels, order) },
      },
    }),
  };
}

export function reorderWarning(old: Warning, order: readonly number[]): Warning {
  const wording = wordings.get(old);
  return wording
    ? clusterWarning(
        old.code,
        renumbered(wording.clusters, order).sort((a, b) => a - b),
        wording.word,
        wording.details,
      )
    : old;
}
