/** How much work a fit puts into its search, and when it stops. */

import type { Settings } from './common.js';

export interface Effort {
  /** The rows for each cluster in the sample that a search runs on. */
  rowsPerCluster: number;
  /** The most rounds of the local search, and how many in a row may fail. */
  rounds: number;
  patience: number;
  /** The work that the local search may do on large data, in sweeps of all rows. */
  sweeps: number;
  /** The share of its sampling error, about clusters / rows, at whose gain a run on the sample stops. */
  sampleGain: number;
  /** A run on all rows stops at this gain under `stop: 'gain'`. See `gainOf`. */
  finalGain: number;
  /** In a search through a tree: the groups that a row is compared with in each first sweep, and in the runs. */
  tree: { firstProbes: readonly number[]; probes: number; gain: number };
}

export const EFFORTS: Record<NonNullable<Settings['effort']>, Effort> = {
  normal: {
    rowsPerCluster: 64,
    rounds: 30,
    patience: 5,
    sweeps: 6,
    sampleGain: 0.01,
    finalGain: 2e-4,
    tree: { firstProbes: [1, 1, 2, 2, 3, 3, 4, 4, 6, 6], probes: 8, gain: 2e-3 },
  },
  quick: {
    rowsPerCluster: 32,
    rounds: 4,
    patience: 1,
    sweeps: 0,
    sampleGain: 0.1,
    finalGain: 1e-3,
    tree: { firstProbes: [1, 1, 2, 2], probes: 4, gain: 2e-2 },
  },
};
