/** Renumbering clusters. An `order` lists the old numbers in their new places. */
import { type ErrorDetails, type Warning, warning } from '../errors.js';
import type { Phrase } from '../phrase.js';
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

type Wording = (clusters: (number | string)[]) => string | Phrase;

const wordings: WeakMap<Warning, { clusters: number[]; word: Wording; details?: ErrorDetails }> = new WeakMap();

/** A warning that names clusters, and so must follow them when they are renumbered. */
export function clusterWarning(code: string, clusters: number[], word: Wording, details?: ErrorDetails): Warning {
  const made = warning(code, word(clusters), details);
  wordings.set(made, { clusters, word, details });
  return made;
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

/** A cluster as text shows it: its number, and any name. */
export function clusterTitle(cluster: number, names: readonly string[] | undefined): string {
  return names ? `${cluster} (${names[cluster]})` : String(cluster);
}

/** A warning with the names of its clusters beside their numbers. */
export function nameWarning(old: Warning, names: readonly string[] | undefined): Warning {
  const wording = wordings.get(old);
  if (!wording || !names) return old;
  return warning(old.code, wording.word(wording.clusters.map((own) => clusterTitle(own, names))), wording.details);
}
