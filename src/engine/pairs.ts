/**
 * The contract of the `compare` pass: the distance between each of some rows and each of some targets, under a metric
 * that need have no mean. Its operands come from the host, and the work is their product.
 */

import type { Matrix } from '../data/matrix.js';
import type { Points } from '../math/arrays.js';
import type { BackendName } from './session.js';

/**
 * How features count where a value may be missing, which is NaN. With P the features that both points have,
 *
 *     sum = (Σ weight / Σ_P weight) Σ_P weight · min(term, cap)
 */
interface Gaps {
  weights: readonly number[];
  caps: readonly number[];
  /** The sum of two points that share no feature. */
  unknown: number;
}

/** A sum of one term for each feature: |x − y| for `manhattan`, and else (x − y)². `euclidean` takes its root. */
export interface SumMetric {
  name: 'euclidean' | 'squared' | 'manhattan';
  gaps: Gaps | null;
}

/**
 * Dynamic time warping: the root of the least sum of (xᵢ − yⱼ)² along a path from the first steps to the last ones.
 * A point is a series: its number of steps, and then their values. Rows and targets may differ in their width.
 * With a steps in x and b in y, the path keeps to the band of Sakoe and Chiba (1978), widened to reach the end:
 *
 *     −band − max(0, a − b) ≤ j − i ≤ band + max(0, b − a)
 */
export interface WarpingMetric {
  name: 'dtw';
  band: number;
}

export type PairMetric = SumMetric | WarpingMetric;

/** A back end keeps the latest targets loaded, and knows them by identity. */
export interface Pairs {
  metric: PairMetric;
  rows: Points;
  targets: Points;
  /** How many of the first targets are compared. */
  count: number;
}

export interface PairBackend {
  readonly backend: BackendName;
  readonly epsilon: number;
  /** The distances, as rows × count. The next call may overwrite them. */
  compare(pairs: Pairs): Promise<Matrix['data']>;
  close(): Promise<void>;
}

/** The cap of a feature that has none. */
export const NO_CAP = 1e30;

/** The terms in one distance between points of so many features. */
export function pairWork(metric: PairMetric, features: number): number {
  if (metric.name === 'dtw') return 3 * features * Math.min(features, 2 * metric.band + 1);
  return metric.gaps ? 3 * features : features;
}
