/** The option `metric` of the means family (Inokuchi 2008, chapter 7). */
import type { Embedding } from '../../../data/embedding.js';
import type { Update } from '../../../engine/loop.js';
import type { Recipe, Rule } from '../../../engine/passes.js';
import { mean } from '../../../engine/updates/mean.js';
import { numberThat, type OptionSpecs, oneOf } from '../../../option-spec.js';
import { sphere } from '../updates/sphere.js';
import { distributions, roots } from './counts.js';

export interface MetricOptions {
  /**
   * The distance. `'kl'` and `'hellinger'` take rows of counts, and give distributions as centers. Default
   * `'euclidean'`.
   */
  metric: 'euclidean' | 'kl' | 'hellinger';
  /** Under `'kl'`, the share of each row that is spread evenly over its columns. Default 0.01. */
  smoothing?: number;
}

const SMOOTHING = 0.01;

export const METRIC_OPTIONS: OptionSpecs<MetricOptions> = {
  metric: {
    help: 'the distance; kl and hellinger take counts',
    default: 'euclidean',
    ...oneOf('euclidean', 'kl', 'hellinger'),
  },
  smoothing: {
    help: `under kl, the share of a row that is spread evenly (default: ${SMOOTHING})`,
    ...numberThat('from 1e-12 to below 1', (value) => value >= 1e-12 && value < 1),
  },
};

export function metricEmbedding({ metric = 'euclidean', smoothing = SMOOTHING }: MetricOptions): Embedding | null {
  return { euclidean: null, kl: distributions(smoothing), hellinger: roots }[metric];
}

export function metricRecipe({ metric }: MetricOptions, rule: Rule): Recipe {
  return { distance: metric === 'kl' ? 'kl' : 'euclidean', rule, sums: 'means' };
}

export function metricUpdate({ metric }: MetricOptions): Update {
  return metric === 'hellinger' ? sphere : mean;
}

export function metricParams({ metric, smoothing = SMOOTHING }: MetricOptions): Partial<MetricOptions> {
  return metric === 'kl' ? { smoothing } : {};
}
