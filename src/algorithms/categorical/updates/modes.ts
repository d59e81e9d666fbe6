/** Prototypes among categories. A center has a slot for each feature. Its geometry is each slot's distance. */

import type { Update } from '../../../engine/loop.js';
import { LEAST_MASS, MASS, type Prototypes, type Sums } from '../../../engine/passes.js';

/** The term of a feature in a cluster's distance, for a row's slot and the center's. */
export type Term = (cluster: number, feature: number, slot: number, mode: number) => number;

/** Counts that are this near are equal: rounding must not choose a mode. */
const TIE = 1e-5;

/**
 * The prototypes with their tables of distances filled in by `term`. `starts` holds each feature's first slot, and
 * then the number of slots.
 */
export function withTerms(prototypes: Prototypes, starts: readonly number[], term: Term): Prototypes {
  const { clusters, centers } = prototypes;
  const features = starts.length - 1;
  const slots = starts[starts.length - 1];
  const geometry = new Float64Array(2 * clusters * slots);
  for (let i = 0; i < clusters; i++) {
    for (let j = 0; j < features; j++) {
      for (let slot = starts[j]; slot < starts[j + 1]; slot++) {
        geometry[2 * i * slots + slot] = term(i, j, slot, centers[i * features + j]);
        geometry[(2 * i + 1) * slots + slot] = j;
      }
    }
  }
  return { ...prototypes, geometry };
}

/** Each feature's category of most weight. In a tie, or in an empty cluster, the mode stays. */
export function modesOf(
  { clusters, centers }: Prototypes,
  { tallies, moments }: Sums,
  starts: readonly number[],
): Float64Array {
  const features = starts.length - 1;
  return centers.map((old, at) => {
    const i = Math.floor(at / features);
    const j = at % features;
    const counts = moments.subarray((i * moments.length) / clusters);
    let mode = old;
    for (let slot = starts[j]; slot < starts[j + 1]; slot++) if (counts[slot] > (1 + TIE) * counts[mode]) mode = slot;
    return tallies[MASS][i] > LEAST_MASS ? mode : old;
  });
}

export const mismatch: Term = (_cluster, _feature, slot, mode) => Number(slot !== mode);

/** The shaders of an update of modes. They are given the slots and `own`. The last measures the tables' move. */
export function modeShaders(
  names: readonly string[],
  starts: readonly number[],
  own: readonly number[] = [],
): Update['shaders'] {
  return [...names, 'table-moves'].map((name) => ({ name, given: [...starts, TIE, ...own] }));
}

/** The update of k-modes. */
export function modes(starts: readonly number[]): Update {
  return {
    shaders: modeShaders(['modes'], starts),
    apply: (prototypes, sums) =>
      withTerms({ ...prototypes, centers: modesOf(prototypes, sums, starts) }, starts, mismatch),
  };
}
