/** The labels of a fit's own rows. They come from what the model keeps: as those of `predict`, but on its border. */

import { labellingRecipe } from '../../model/nearest.js';
import { countLabels } from '../../rows/labelling.js';
import type { TrainingLabels } from '../../rows/rows.js';
import type { FitContext, FitResult } from '../context.js';
import type { SearchSpace } from '../search/space.js';
import { buildModel, paramsOf } from './build-model.js';
/** `space` already holds the rows on a back end, if the search had one. */
export async function labelFit(
  context: FitContext,
  found: FitResult,
  space: SearchSpace | undefined,
): Promise<{ result: FitResult; labels: TrainingLabels }> {
  const { algorithm, data, settings, execution, warnings } = context;
  async function label(result: FitResult, isDraft: boolean): Promise<TrainingLabels> {
    const found = await labelByModel(result, isDraft);
    const { border } = result.stored.state.limits ?? {};
    if (!border) return found;
    for (const [at, row] of border.rows.entries()) found.labels[row] = border.labels[at];
    return { ...found, ...countLabels(found.labels, found.sizes.length, found.skipped) };
  }
  function labelByModel(result: FitResult, isDraft: boolean): Promise<TrainingLabels> {
    const params = paramsOf(context, result);
    const recipe = labellingRecipe(algorithm.recipe(params), result.stored, params.nearest);
    const predictor = { ...result.stored, recipe, transform: data.transform };
    const dataset = data.dataset.inFrame(predictor.frame);
    const { outlierThreshold, rejectRate, clusters } = params;
    return dataset.source.label(dataset, {
      ...predictor,
      outlierThreshold,
      rejectRate,
      isDraft,
      async labeller() {
        if (space) return space.labeller(predictor);
        const labeller = await algorithm.representation.labeller(predictor, dataset, execution, warnings);
        context.defer(() => labeller.close());
        return labeller;
      },
      // Other machines get the model before its counts and its back end are known.
      save(threshold) {
        const labels = new Int32Array(0);
        const unlabelled = { labels, backend: 'simd', reason: '', ...countLabels(labels, clusters, 0) } as const;
        return buildModel(context, result, { ...unlabelled, outlierThreshold: threshold }).toJSON();
      },
    });
  }
  if (!settings.order) return { result: found, labels: await label(found, false) };
  const { labelInOrder } = await import('./order.js');
  return labelInOrder(context, found, label);
}
