/** The option `metric` of the algorithms that also take counts (Inokuchi 2008, chapter 7). */

import type { RowTransformSpec } from '../../../data/schema.js';
import type { Recipe, Rule } from '../../../engine/passes.js';
import { METRICS, type MetricOption } from '../../../fitting/options/metric.js';
import { numberThat, type OptionSpecs, oneOf } from '../../../option-spec.js';

export interface MetricOptions {
  /**
   * The distance. `'cosine'` compares the rows' directions, and `'correlation'` their shapes.
   * `'geographic'` takes a latitude and a longitude in degrees.
   * `'kl'` and `'hellinger'` take rows of counts, and give distributions as centers. Default `'euclidean'`.
   */
  metric?: NonNullable<MetricOption['metric']> | 'kl' | 'hellinger';
  /** Under `'kl'`, the share of each row that is spread evenly over its columns. Default 0.01. */
  smoothing?: number;
}

const SMOOTHING = 0.01;

export const METRIC_OPTIONS: OptionSpecs<MetricOptions> = {
  metric: {
    help: 'the distance; kl and hellinger take counts',
    default: 'euclidean',
    ...oneOf(...METRICS, 'kl', 'hellinger'),
  },
  smoothing: {
    help: `under kl, the share of a row that is spread evenly (default: ${SMOOTHING})`,
    ...numberThat('from 1e-12 to below 1', (value) => value >= 1e-12 && value < 1),
  },
};

export function metricTransform({
  metric = 'euclidean',
  smoothing = SMOOTHING,
}: MetricOptions): RowTransformSpec | null {
  if (metric === 'kl') return { name: metric, smoothing };
  return metric === 'euclidean' ? null : { name: metric };
}

export function metricRecipe({ metric }: MetricOptions, rule: Rule): Recipe {
  return { distance: metric === 'kl' ? 'kl' : 'euclidean', rule, sums: 'means' };
}

/**
 * The recipe of FCM under a metric. Among counts a center must stay a distribution, and an extrapolated one need not.
 */
export function fuzzyPlan(options: MetricOptions, m: number): { recipe: Recipe; extrapolates: boolean } {
  const extrapolates = options.metric !== 'kl' && options.metric !== 'hellinger';
  return { recipe: metricRecipe(options, { name: 'fuzzy', m }), extrapolates };
}

export function metricParams({ metric, smoothing = SMOOTHING }: MetricOptions): Partial<MetricOptions> {
  return metric === 'kl' ? { smoothing } : {};
}
