/**
 * Hard c-means (MacQueen 1967; Inokuchi 2008, section 2.3).
 *
 *     J = Σ u D,  u = 1 for the nearest center,  v = Σ u x / Σ u
 */
import type { Recipe } from '../../engine/passes.js';
import { mean } from '../../engine/updates/mean.js';
import { define, type Fitter } from '../algorithm.js';

const recipe: Recipe = { distance: 'euclidean', rule: { name: 'hard' }, sums: 'means' };

/** Hard c-means, by Lloyd's iteration. Each row belongs to one cluster. */
export const kmeans: Fitter<object> = define({
  name: 'kmeans',
  summary: 'hard c-means: each row belongs to its nearest center',
  options: {},
  recipe: () => recipe,
  run: async (job) => ({ run: await job.bestOf((start) => job.iterate(recipe, mean, start)), params: {} }),
});
