import type { Data } from '../data/matrix.js';
import { resolveOptions } from '../option-spec.js';
import type { Measure } from './distances.js';
import { withRowsOf } from './input.js';
import type { LabelledData } from './labelling.js';
import { keepOrSkip } from './missing.js';
import type { Model } from './model.js';
import { PREDICT_OPTIONS, type PredictOptions } from './options.js';
import type { ModelKind } from './representation.js';

/**
 * Labels rows, with their memberships, or as many of those as `top` says. If they may be the fit's own, from the
 * position `first` on, those that are get the labels that they had there.
 */
export async function labelData(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  options: PredictOptions,
  { measure = 'lengths', first }: { measure?: Measure; first?: number } = {},
): Promise<LabelledData> {
  resolveOptions('predict', PREDICT_OPTIONS, options);
  return withRowsOf(algorithm, model, data, options, async (input) => {
    const { labelInput } = await import('./labelling.js');
    const labelled = await labelInput(algorithm, model, input, options, measure);
    const { border } = model.state.limits ?? {};
    if (border && first !== undefined) {
      const { restoreBorder } = await import('./border-rows.js');
      await restoreBorder(border, input.dataset, first, labelled.prediction.labels);
    }
    return labelled;
  });
}

/** The rows of some data that a model leaves out as incomplete, in order. */
export function skippedRows(algorithm: ModelKind, model: Model, data: Data): Promise<readonly number[]> {
  const missing = keepOrSkip(model.params.missing);
  return withRowsOf(algorithm, model, data, { missing, backend: 'auto' }, async ({ dataset }) => dataset.stats.skipped);
}
