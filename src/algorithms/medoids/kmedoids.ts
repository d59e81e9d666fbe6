/**
 * k-medoids by FasterPAM (Schubert and Rousseeuw 2021). Each cluster's center is one of the rows, its medoid.
 *
 *     J = Σ min d(x, medoid)
 *
 * A medoid is swapped for another row as long as any such swap lowers J.
 */

import { euclidean } from '../../engine/passes.js';
import { define, type Fitter } from '../define.js';
import { MEDOID_FAMILY, MEDOID_OPTIONS, type MedoidOptions } from './model/family.js';

/** Clusters around real rows, by any distance. Each row belongs to one cluster. */
export const kmedoids: Fitter<MedoidOptions> = define<MedoidOptions>({
  ...MEDOID_FAMILY,
  name: 'kmedoids',
  summary: 'clusters around real rows, by any distance: a matrix, Gower, time warping',
  options: MEDOID_OPTIONS,
  recipe: () => euclidean({ name: 'hard' }),
  async search(context, options) {
    const { searchMedoids } = await import('./search/search.js');
    return searchMedoids(context, options, null);
  },
});
