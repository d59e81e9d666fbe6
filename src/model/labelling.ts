/** Labels rows that have been checked against a model. */

import type { Matrix } from '../data/matrix.js';
import { skippedWarnings } from '../data/stats/measure.js';
import type { DataStats } from '../data/stats/stats.js';
import { RULES } from '../engine/parts.js';
import type { ExecutionOptions } from '../engine/select.js';
import type { BackendName } from '../engine/session.js';
import { DeviceError, optionError } from '../errors.js';
import type { Labeller } from '../rows/labelling.js';
import { labelRows, type RowLabels } from '../rows/labelling.js';
import type { MeasuredRows } from '../rows/rows.js';
import { count } from '../text.js';
import type { Measure } from './distances.js';
import type { ModelInput } from './input.js';
import { canKeep } from './missing.js';
import type { Model, Prediction } from './model.js';
import { candidateCount } from './nearest.js';
import type { PredictOptions } from './options.js';
import type { ModelKind, Predictor } from './representation.js';

import { unlikeTrainingWarnings } from './unlike-training.js';

/** A prediction, with how it came about. */
export interface LabelledData {
  prediction: Prediction;
  /** The rows that were left out as incomplete, in order. */
  skipped: readonly number[];
  backend: BackendName;
}

/** Opens a model's labeller on the back end that was asked for, or else on the one that fitted it. */
export function openLabeller(
  algorithm: ModelKind,
  model: Model,
  { dataset, predictor, place, warnings }: ModelInput,
  options: PredictOptions,
): Promise<Labeller> {
  const open = (backend: ExecutionOptions['backend']): Promise<Labeller> =>
    algorithm.representation.labeller(
      predictor,
      dataset,
      { ...options, ...place, backend, checkCancelled: dataset.checkCancelled },
      warnings,
    );
  if (place.backend || place.device) return open(place.backend ?? 'auto');
  // Back ends round differently, so only the one that fitted is sure to repeat its labels on a near tie.
  return open(model.backend).catch((error) => (error instanceof DeviceError ? open('auto') : Promise.reject(error)));
}

export async function labelInput(
  algorithm: ModelKind,
  model: Model,
  input: ModelInput,
  options: PredictOptions,
  measure: Measure,
): Promise<LabelledData> {
  const { dataset, predictor, warnings } = input;
  const { clusters } = model;
  const { rows, skipped } = dataset.stats;
  const top = options.top === undefined ? undefined : Math.min(options.top, clusters);
  warnings.push(...skippedWarnings(dataset.stats, canKeep(algorithm, predictor.transform), model.transforms));
  warnings.push(...unlikeTrainingWarnings(model, dataset.stats));
  if (dataset.source.traits.isSparse) {
    const { unlikeSparseWarnings } = await import('./unlike-sparse.js');
    warnings.push(...(await unlikeSparseWarnings(input)));
  }
  let { backend } = model;
  const diagonal = top && options.diagonal && completeOnly(options.diagonal, dataset.stats);
  /** Gives the function that opens a labeller of a piece, which begins at the complete row `first`. */
  const openerOf = (piece: MeasuredRows, first: number): ((own: Predictor) => Promise<Labeller>) => {
    const own = { ...options, ...(diagonal && { diagonal: diagonal.slice(first, first + piece.rows) }) };
    return (used) => openLabeller(algorithm, model, { ...input, dataset: piece, predictor: used }, own);
  };
  const distancesOf = async (piece: MeasuredRows, first: number): Promise<Matrix['data']> => {
    const { measureDistances } = await import('./distances.js');
    return measureDistances(algorithm, model, predictor, piece, measure, openerOf(piece, first));
  };
  const { outlierThreshold } = model.params;
  const isTypical = RULES[predictor.recipe.rule.name].typical;
  const withLabeller = async <Found>(
    piece: MeasuredRows,
    first: number,
    use: (labeller: Labeller) => Promise<Found>,
  ): Promise<Found> => {
    const labeller = await openerOf(piece, first)(predictor);
    return use(labeller).finally(() => {
      backend = labeller.backend;
      return labeller.close();
    });
  };
  const label = async (piece: MeasuredRows, first: number): Promise<RowLabels> => {
    const found = await withLabeller(piece, first, (labeller) =>
      labelRows(labeller, piece, predictor, { soft: top !== 0, outlierThreshold }),
    );
    return options.distances && top !== 0 ? { ...found, distances: await distancesOf(piece, first) } : found;
  };
  const labelAll = async (): Promise<RowLabels> => {
    if (dataset.rows === 0) return { labels: new Int32Array(rows).fill(-1) };
    if (!top) return label(dataset, 0);
    const { labelTop, listCandidates } = await import('./top.js');
    const width = candidateCount(predictor.recipe, clusters, top);
    const lengthOf = (own: number): number => (measure === 'own' ? own : Math.sqrt(own) * predictor.frame.unit);
    const request = { isTypical, outlierThreshold };
    return labelTop(dataset, width, top, async (piece, first) =>
      width < clusters
        ? withLabeller(piece, first, (labeller) =>
            listCandidates(labeller, piece.rows, width, request, options.distances ? lengthOf : undefined),
          )
        : { ...(await label(piece, first)), measure: () => distancesOf(piece, first) },
    );
  };
  const none = (): Float32Array => new Float32Array(rows * (top ?? clusters));
  const { labels, memberships = none(), typicalities, distances, clusters: places } = await labelAll();
  const matrix = <List>(values: List): { data: List; rows: number; cols: number } => ({
    data: values,
    rows,
    cols: top ?? clusters,
  });
  const prediction: Prediction = {
    labels,
    memberships: matrix(memberships),
    ...(isTypical && { typicalities: matrix(typicalities ?? none()) }),
    ...(options.distances && { distances: matrix(distances ?? none().fill(Number.NaN)) }),
    ...(top !== undefined && { clusters: matrix(places ?? new Int32Array(rows * top).fill(-1)) }),
    warnings,
  };
  return { prediction, skipped, backend };
}

/** The values of the complete rows. Refuses a list that has not one for each row. */
function completeOnly(values: ArrayLike<number>, { rows, skipped }: DataStats): number[] {
  if (values.length !== rows)
    throw optionError(
      'diagonal',
      values,
      `has ${count(values.length, 'value')} for ${count(rows, 'row')}. Give one for each.`,
    );
  const skippedRows = new Set(skipped);
  return Array.from(values).filter((_, row) => !skippedRows.has(row));
}
