/** The option `metric`, for every algorithm whose centers are means. */
import type { RowTransformSpec } from '../../data/schema.js';
import { type OptionSpecs, oneOf } from '../../option-spec.js';

export interface MetricOption {
  /**
   * The distance. `'cosine'` compares the rows' directions, and `'correlation'` their shapes.
   * `'geographic'` takes a latitude and a longitude in degrees. Default `'euclidean'`.
   */
  metric?: 'euclidean' | 'cosine' | 'correlation' | 'geographic';
}

export const METRICS: readonly string[] = ['euclidean', 'cosine', 'correlation', 'geographic'];

/** The option `metric`. It has no default, so a model or a checkpoint that leaves it out is Euclidean. */
export const METRIC_OPTION: OptionSpecs<MetricOption> = {
  metric: { help: 'the distance (default: euclidean)', ...oneOf(...METRICS) },
};

export function transformOf({ metric = 'euclidean' }: MetricOption): RowTransformSpec | null {
  return metric === 'euclidean' ? null : { name: metric };
}
