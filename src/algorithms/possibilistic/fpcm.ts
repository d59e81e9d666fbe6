/**
 * Fuzzy possibilistic c-means (Chaudhuri 2015, section 3), started from FCM.
 *
 *     J = Σ (uᵐ + t^η) D,  u as in FCM,  t ∝ D^(−1/(η − 1)) with Σ t = 1 over the rows
 */

import { METRIC_OPTION, type MetricOption, transformOf } from '../../fitting/options/metric.js';
import type { WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { define, type Fitter } from '../define.js';
import { NORMALISED, type NormalisedOptions } from './common/normalised.js';

type Options = NormalisedOptions & MetricOption;

/** Fuzzy c-means with typicalities that add up to 1 over the training rows. */
export const fpcm: Fitter<Options> = define<Options, WithFuzzifier<Options>>({
  name: 'fpcm',
  summary: 'fuzzy possibilistic c-means: typicalities add up to 1 over the rows',
  ...NORMALISED,
  tags: { resistsOutliers: true, takesMissing: true, isMonotone: false },
  options: { ...NORMALISED.options, ...METRIC_OPTION },
  transform: transformOf,
});
