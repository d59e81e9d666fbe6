/**
 * Fuzzy c-medoids (Krishnapuram, Joshi, Nasraoui and Yi 2001). Its distances are not squared.
 *
 *     J = Σ uᵐ d,  u ∝ d^(−1/(m − 1)),  medoid = argmin over the cluster's rows y of Σ uᵐ d(x, y)
 */

import { euclidean } from '../../engine/passes.js';
import { FUZZIFIER } from '../../fitting/search/fuzzifier.js';
import { define, type Fitter } from '../define.js';
import { MEDOID_FAMILY, MEDOID_OPTIONS, type MedoidOptions } from './model/family.js';

interface Options extends MedoidOptions {
  /** The fuzzifier, above 1. `'auto'`, the default, is 1.5 or less: whatever keeps the medoids apart. */
  m: number | 'auto';
}

/** Clusters around real rows, by any distance. Each row's memberships add up to 1. */
export const fuzzyMedoids: Fitter<Options> = define<Options, MedoidOptions & { m: number }>({
  ...MEDOID_FAMILY,
  name: 'fuzzy-medoids',
  summary: 'fuzzy clusters around real rows, by any distance',
  options: { m: FUZZIFIER, ...MEDOID_OPTIONS },
  recipe: ({ m }) => euclidean({ name: 'fuzzy', m }),
  async search(context, options) {
    const { searchMedoids } = await import('./search/search.js');
    return searchMedoids(context, options, options.m);
  },
});
