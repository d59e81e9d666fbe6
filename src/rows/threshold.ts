/** The outlier threshold that a reject rate stands for. */

import type { Dataset } from '../data/dataset.js';
import type { Matrix } from '../data/matrix.js';
import { insertSkippedRows } from '../data/stats/skipped-rows.js';

/** The share of the least typical row's total at which the threshold lies when no row is rejected. */
const JUST_BELOW = 0.9999;

/** The threshold that rejects the most weight within the rate. */
export function thresholdAtRate(packed: Matrix['data'], dataset: Dataset, rate: number): number {
  const { rows, stats } = dataset;
  if (rate === 0) return 0;
  const sorted = packed.slice(0, rows).sort();
  const totals = packed.slice();
  insertSkippedRows(totals, 1, stats.skipped, Number.NaN);
  const shareUpTo = (threshold: number): number => {
    let rejected = 0;
    for (let row = 0; row < totals.length; row++) if (totals[row] <= threshold) rejected += stats.weights?.[row] ?? 1;
    return rejected / stats.totalWeight;
  };
  const allowed = allowedShare(dataset, rate, () => shareUpTo(sorted[0]));
  let low = -1;
  let high = rows - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (shareUpTo(sorted[middle]) > allowed) high = middle;
    else low = middle;
  }
  return thresholdBetween(low < 0 ? null : sorted[low], sorted[high]);
}

/**
 * The share of the weight that may be rejected. Far rows often tie for the least typical. They are rejected together,
 * even past the rate, unless they are the majority.
 */
export function allowedShare(
  { stats, unitWeight, weightUnit }: Dataset,
  rate: number,
  shareOfLeast: () => number,
): number {
  const tied = rate * stats.totalWeight >= unitWeight * weightUnit ? shareOfLeast() : 0;
  return Math.max(rate, tied < 0.5 ? tied : 0) * (1 + 1e-9);
}

/**
 * The threshold halfway between the last row that is rejected, if any, and the first that is kept. There it is safe
 * from rounding.
 */
export function thresholdBetween(rejected: number | null, kept: number): number {
  return Math.max(rejected === null ? JUST_BELOW * kept : (rejected + kept) / 2, Number.MIN_VALUE);
}
