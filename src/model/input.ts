/** New rows on their way to a model: read in its features, checked, and placed in its frame. */

import type { Frame } from '../data/frame.js';
import type { Data } from '../data/matrix.js';
import type { Reading } from '../data/sources/reading.js';
import { rowTransformOf, withMissingValues } from '../data/transforms/list.js';
import { mapLoggedCenters, signedLog } from '../data/transforms/log.js';
import type { MissingValues } from '../data/transforms/missing-values.js';
import type { Warning } from '../errors.js';
import { rowsOf, withCall } from '../rows/call.js';
import type { MeasuredRows, PredictDefaults } from '../rows/rows.js';
import { checkMissing, offeringKeep } from './missing.js';
import type { Model } from './model.js';
import { labellingRecipe } from './nearest.js';
import type { RunOptions } from './options.js';
import type { ModelKind, Predictor } from './representation.js';
import type { StoredPrototypes } from './stored.js';
export interface ModelInput {
  dataset: MeasuredRows;
  predictor: Predictor;
  /** The call's back end and device, or else those of its rows. Neither is set if the model's own is to be used. */
  place: PredictDefaults['place'];
  /** The warnings of the call so far. */
  warnings: Warning[];
}

export function predictorOf(
  algorithm: ModelKind,
  { centers, frame, state, params, transforms }: StoredPrototypes & Pick<Model, 'params' | 'transforms'>,
): Predictor {
  const recipe = labellingRecipe(algorithm.recipe(params), { centers, frame, state }, params.nearest);
  return {
    centers: mapLoggedCenters(centers, transforms, signedLog),
    frame,
    state,
    recipe,
    transform: rowTransformOf(transforms),
  };
}

/** How rows are read for a model. `missingValues` take the place of the model's own. */
export function readingFor({ representation }: ModelKind, model: Model, missingValues?: MissingValues): Reading {
  const { features, params, state, centers, frame } = model;
  return {
    ...representation.inputFormat?.(params, state),
    features,
    transforms: withMissingValues(model.transforms, missingValues),
    fixed: { width: (centers[0] ?? frame.offset).length, encoding: state.encoding ?? [] },
  };
}

/** The frame of a model of series for rows of another width. Further steps are like the last. */
function stretched({ offset, scale, unit }: Frame, width: number): Frame {
  const fitted = (values: readonly number[]): number[] =>
    Array.from({ length: width }, (_, col) => values[Math.min(col, values.length - 1)]);
  return { offset: fitted(offset), scale: fitted(scale), unit };
}

/** Checks rows against a model, and has them in its frame for as long as `use` takes. */
export function withRowsOf<Result>(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  options: RunOptions & { weights?: ArrayLike<number> },
  use: (input: ModelInput) => Promise<Result>,
): Promise<Result> {
  const rows = rowsOf(data, options.device);
  const defaults = rows.traits.predictDefaults;
  const place =
    options.backend || options.device ? { backend: options.backend, device: options.device } : defaults.place;
  const { backend = place.device ? 'auto' : model.backend, device } = place;
  return withCall(rows, { ...options, backend, device }, async (call) => {
    const predictor = predictorOf(algorithm, model);
    const missing = options.missing ?? defaults.missing ?? model.params.missing;
    checkMissing(algorithm, predictor.transform, missing);
    const reading = readingFor(algorithm, model, options.missingValues ?? defaults.missingValues);
    const weights = options.weights ?? defaults.weights ?? null;
    const purpose = { algorithm, options: { ...model.params, ...options, missing, backend } };
    const measured = await rows
      .measure({ reading, weights, missing, clusters: model.clusters, use: purpose }, call)
      .catch(offeringKeep(algorithm, predictor.transform));
    call.warnings.push(...measured.reader.input.notices);
    return use({
      dataset: measured.inFrame(reading.anyWidth ? stretched(model.frame, measured.features) : model.frame),
      predictor,
      place,
      warnings: call.warnings,
    });
  });
}
