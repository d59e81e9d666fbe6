/** How much work a fit puts into its search, and when it stops. */

import type { FitContext } from '../context.js';
import type { Settings } from './common.js';

export interface Effort {
  /** The rows for each cluster in the sample that a search runs on. */
  rowsPerCluster: number;
  /** The most rounds of the local search, and how many in a row may fail. */
  rounds: number;
  patience: number;
  /** The work that the local search may do on large data, in sweeps of all rows. */
  sweeps: number;
  /** A run on the sample stops at this share of the gain that its sampling error is worth, which is about clusters / rows. */
  sampleGain: number;
  /** A run on all rows stops at this gain, unless the caller has said when to stop. See `gainOf`. */
  finalGain: number;
}

const EFFORTS: Record<NonNullable<Settings['effort']>, Effort> = {
  normal: { rowsPerCluster: 64, rounds: 30, patience: 5, sweeps: 6, sampleGain: 0.01, finalGain: 2e-4 },
  quick: { rowsPerCluster: 32, rounds: 4, patience: 1, sweeps: 0, sampleGain: 0.1, finalGain: 1e-3 },
};

/** With fewer iterations than this allowed, a caller wants plain steps from the start, and not an optimum. */
const FEWEST_ITERATIONS = 20;

export function effortOf({ effort = 'normal' }: Settings): Effort {
  return EFFORTS[effort];
}

/** Whether a fit may search on a sample and move centers between runs. If not, each start is iterated on all rows as it is. */
export function maySearch({ settings: { tolerance, maxIterations, init }, runs }: FitContext): boolean {
  return tolerance > 0 && maxIterations >= FEWEST_ITERATIONS && typeof init === 'string' && !runs.checkpoint?.isPlain;
}

/** The gain at which a run on all rows stops after a search on a sample, unless the caller has said when to stop. */
export function finalGainOf(settings: Settings): number | undefined {
  return settings.given.some((name) => name === 'tolerance' || name === 'maxIterations')
    ? undefined
    : effortOf(settings).finalGain;
}

/**
 * Whether a fit takes its paper's rule where a sturdier one is the default. Given centers lead to the same result in every release,
 * and a checkpoint of version 1 goes on as it began.
 */
export function followsPaper({ settings, runs }: FitContext): boolean {
  return typeof settings.init !== 'string' || runs.checkpoint?.isPlain === true;
}
