/**
 * Possibilistic c-means (Xie et al. 2008, section 2), started from FCM.
 *
 *     J = Σ tᵐ D + η Σ (1 − t)ᵐ,  t = 1 / (1 + (D / η)^(1/(m − 1))),  v = Σ tᵐ x / Σ tᵐ
 */

import { euclidean, type Recipe } from '../../engine/passes.js';
import { transformOf } from '../../fitting/options/metric.js';
import type { WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { define, type Fitter } from '../define.js';
import { type ScaleOptions, scaleOptions, withScales } from './common/scales.js';

function recipe({ m }: { m: number }): Recipe {
  return euclidean({ name: 'possibilistic', m });
}

/** Possibilistic c-means: how typical each row is of each cluster, whatever the others. */
export const pcm: Fitter<ScaleOptions> = define<ScaleOptions, WithFuzzifier<ScaleOptions>>({
  name: 'pcm',
  summary: 'possibilistic c-means: typicalities that ignore the other clusters',
  tags: { resistsOutliers: true, takesMissing: true, membershipSum: 'any' },
  options: scaleOptions(0.35),
  transform: transformOf,
  recipe,
  method: (options) => withScales(options, recipe),
});
