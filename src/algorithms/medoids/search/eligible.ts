/**
 * Which rows may be medoids. A row with few values is compared by those alone, so it seems near to very many. It would
 * win, and tell nothing of its cluster.
 */

import type { Dataset } from '../../../data/dataset.js';
import { median } from '../../../math/vectors.js';
import { gowerPoints } from '../distances/gower.js';
import { eachRowAt } from '../distances/measurer.js';
import type { MetricSpec } from '../model/state.js';

export interface Eligibility {
  /** Whether a row, by its working values, may be a medoid. */
  allows(values: Float64Array): boolean;
  /** The same for each of the rows that the usual number of values was taken from. */
  isEligible: boolean[];
}

/** A medoid has more than half as many values as the median one of the rows at `positions`. */
export async function eligibility(
  metric: MetricSpec,
  dataset: Dataset,
  positions: readonly number[],
): Promise<Eligibility> {
  const { features, frame, hasMissing } = dataset;
  const skipsGaps = metric.name === 'gower' || (hasMissing && !['dtw', 'custom'].includes(metric.name));
  if (!skipsGaps) return { allows: () => true, isEligible: positions.map(() => true) };
  function known(values: Float64Array): number {
    const own = metric.name === 'gower' ? gowerPoints(metric, frame, { rows: 1, features, values }).values : values;
    return own.reduce((count, value) => count + Number(!Number.isNaN(value)), 0);
  }
  const counts: number[] = [];
  await eachRowAt(dataset, positions, (values) => counts.push(known(values)));
  const bar = median([...counts]) / 2;
  return { allows: (values) => known(values) > bar, isEligible: counts.map((count) => count > bar) };
}
