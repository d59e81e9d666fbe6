/** The option `metric`, for every algorithm whose centers are means. */
import { correlation, cosine } from '../../data/transforms/directions.js';
import { geographic } from '../../data/transforms/places.js';
import type { RowTransform } from '../../data/transforms/row-transform.js';
import { type OptionSpecs, oneOf } from '../../option-spec.js';

export interface MetricOption {
  /**
   * The distance. `'cosine'` compares the rows' directions, and `'correlation'` their shapes. `'geographic'` takes a latitude and a
   * longitude in degrees. Default `'euclidean'`.
   */
  metric?: 'euclidean' | 'cosine' | 'correlation' | 'geographic';
}

const TRANSFORMS: Record<NonNullable<MetricOption['metric']>, RowTransform | null> = {
  euclidean: null,
  cosine,
  correlation,
  geographic,
};

export const METRICS: readonly string[] = Object.keys(TRANSFORMS);

/** It has no default of its own, so that a model or a checkpoint that leaves it out is one of the Euclidean distance. */
export const METRIC_OPTION: OptionSpecs<MetricOption> = {
  metric: { help: 'the distance (default: euclidean)', ...oneOf(...METRICS) },
};

export function transformOf({ metric = 'euclidean' }: MetricOption): RowTransform | null {
  return TRANSFORMS[metric];
}
