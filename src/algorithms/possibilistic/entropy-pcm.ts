/**
 * Possibilistic c-means with an entropy term (Filippone et al. 2010, section II), started from FCM.
 *
 *     J = Σ t D + η Σ (t ln t − t),  t = exp(−D / η),  v = Σ t x / Σ t
 */

import { euclidean, type Recipe } from '../../engine/passes.js';
import { transformOf } from '../../fitting/options/metric.js';
import type { WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { define, type Fitter } from '../define.js';
import { type ScaleOptions, scaleOptions, withScales } from './common/scales.js';

function recipe(): Recipe {
  return euclidean({ name: 'exponential' });
}

/** Possibilistic c-means with Gaussian typicalities. `m` is that of its FCM start. */
export const entropyPcm: Fitter<ScaleOptions> = define<ScaleOptions, WithFuzzifier<ScaleOptions>>({
  name: 'entropy-pcm',
  summary: 'possibilistic c-means with Gaussian typicalities',
  tags: { resistsOutliers: true, takesMissing: true, membershipSum: 'any' },
  options: scaleOptions(0.15),
  transform: transformOf,
  recipe,
  method: (options) => withScales(options, recipe),
});
