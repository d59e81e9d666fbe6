/**
 * Hard c-means (Inokuchi 2008, section 2.3).
 *
 *     J = Σ u D,  u = 1 for the nearest center,  v = Σ u x / Σ u
 */

import type { Recipe } from '../../engine/passes.js';
import { NEAREST_OPTION } from '../../fitting/options/many-clusters.js';
import { SIZE_OPTIONS } from '../../fitting/options/size-limits.js';
import { fromSeeds, withParams } from '../../fitting/search/method.js';
import type { NearestOption } from '../../model/nearest.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { define, type Fitter } from '../define.js';
import { METRIC_OPTIONS, type MetricOptions, metricParams, metricRecipe, metricTransform } from './common/metric.js';

type Options = MetricOptions & NearestOption & SizeOptions;

function recipe(params: MetricOptions): Recipe {
  return metricRecipe(params, { name: 'hard' });
}

/** Hard c-means, by Lloyd's iteration. Each row belongs to one cluster. */
export const kmeans: Fitter<Options> = define<Options>({
  name: 'kmeans',
  summary: 'hard c-means: each row belongs to its nearest center',
  tags: { takesMissing: true, takesManyClusters: true, takesSparse: true },
  options: { ...METRIC_OPTIONS, ...NEAREST_OPTION, ...SIZE_OPTIONS },
  transform: metricTransform,
  recipe,
  method: (options) =>
    withParams(
      metricParams(options),
      fromSeeds((solver, start) => ({ recipe: recipe(options), update: solver.mean, start })),
    ),
});
