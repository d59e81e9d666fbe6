/** The option `nearest`, and what goes with more than 1,024 clusters. */

import { optionError } from '../../errors.js';
import { MOST_DENSE, type NearestOption } from '../../model/nearest.js';
import { type OptionSpecs, wholeNumber } from '../../option-spec.js';
import type { AlgorithmSpec } from '../algorithm-spec.js';
import { MAX_CLUSTERS, type Settings } from './common.js';

export const USUAL_NEAREST = 16;

export const NEAREST_OPTION: OptionSpecs<NearestOption> = {
  nearest: {
    help: `a row has memberships in only its so many nearest clusters (default: all, or ${USUAL_NEAREST} past ${MOST_DENSE} clusters)`,
    ...wholeNumber(1, MOST_DENSE),
  },
};

/** The option that keeps a fit from short lists, which take whole rows and Euclidean distances. */
export function denseOption({
  missing,
  metric,
}: Settings & { metric?: unknown }): [name: string, value: string] | null {
  if (missing === 'keep') return ['missing', missing];
  return metric === 'kl' ? ['metric', metric] : null;
}

/** Refuses what needs short lists and cannot have them, and gives the default of `nearest`. */
export function resolveNearest({ name, tags }: AlgorithmSpec, settings: Settings): NearestOption {
  const { clusters, nearest, init } = settings;
  const isMany = clusters !== 'auto' && clusters > MAX_CLUSTERS;
  if (isMany && !tags.takesManyClusters) {
    const others = 'kmeans, fcm, entropy-fcm and noise-fcm take more';
    throw optionError('clusters', clusters, `is ${clusters}, but ${name} takes at most ${MAX_CLUSTERS}. ${others}.`);
  }
  const [option, value] = denseOption(settings) ?? (isMany && init === 'density-peaks' ? ['init', init] : []);
  if (option && (isMany || nearest !== undefined)) {
    const need = isMany ? `more than ${MAX_CLUSTERS} clusters` : "memberships in a row's nearest clusters alone";
    throw optionError(option, value, `is '${value}', which does not go with ${need}. Change one of the two.`);
  }
  return isMany ? { nearest: nearest ?? USUAL_NEAREST } : {};
}
