/**
 * Fuzzy c-means (Bezdek 1981; Inokuchi 2008, section 2.4).
 *
 *     J = Σ uᵐ D,  u ∝ D^(−1/(m − 1)),  v = Σ uᵐ x / Σ uᵐ
 */
import type { Recipe } from '../../engine/passes.js';
import { mean } from '../../engine/updates/mean.js';
import { define, type Fitter } from '../algorithm.js';
import { AUTO_FUZZIFIER, withFuzzifier } from '../fuzzifier.js';

export interface FcmOptions {
  /** The fuzzifier, above 1. The default, `'auto'`, is 2 or less: whatever keeps the centers apart. */
  m?: number | 'auto';
}

function recipe({ m }: { m: number }): Recipe {
  return { distance: 'euclidean', rule: { name: 'fuzzy', m }, sums: 'means' };
}

/** Fuzzy c-means. Each row's memberships add up to 1. */
export const fcm: Fitter<FcmOptions> = define({
  name: 'fcm',
  summary: "fuzzy c-means: each row's memberships add up to 1",
  options: { m: AUTO_FUZZIFIER },
  recipe,
  run: (job, options: Required<FcmOptions>) =>
    withFuzzifier(job, options.m, (m) => job.bestOf((start) => job.iterate(recipe({ m }), mean, start))),
});
