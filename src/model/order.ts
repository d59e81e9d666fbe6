/** Warnings and titles that name clusters. */

import { type ErrorDetails, type Warning, warning } from '../errors.js';
import type { Phrase } from '../phrase.js';

type Wording = (clusters: (number | string)[]) => string | Phrase;

export const wordings: WeakMap<Warning, { clusters: number[]; word: Wording; details?: ErrorDetails }> = new WeakMap();

/** A warning that names clusters, and so must follow them when they are renumbered. */
export function clusterWarning(code: string, clusters: number[], word: Wording, details?: ErrorDetails): Warning {
  const made = warning(code, word(clusters), details);
  wordings.set(made, { clusters, word, details });
  return made;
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
