/** The three kinds of part in a pass, as the reference back end writes them: one row at a time, in f64. */
import type { Prototypes, Rule } from '../../engine/passes.js';

/** The squared distance from a row to a cluster. */
export type Distance = (row: Float64Array, prototypes: Prototypes, cluster: number) => number;

/** What a rule makes of one row. Each array has an entry per cluster. */
export interface Shares {
  memberships: Float64Array;
  /** The row's weight in each cluster's sums. */
  weights: Float64Array;
}

export type Membership = (distances: Float64Array, shares: Shares, rule: Required<Rule>) => void;

/** Adds a row to one cluster's moments. */
export type Accumulate = (row: Float64Array, weight: number, moments: Float64Array) => void;

export function smallest(values: Float64Array): number {
  let least = values[0];
  for (let at = 1; at < values.length; at++) if (values[at] < least) least = values[at];
  return least;
}
