import { readable, scannersFor } from '../backends/open.js';
import { isList } from '../data/columns/vectors.js';
import type { DataStats, Input } from '../data/contracts.js';
import { Dataset } from '../data/dataset.js';
import type { Data, Matrix, RowSource } from '../data/matrix.js';
import { withRowSteps } from '../data/row-steps.js';
import { toInput } from '../data/sources/input.js';
import { collectStats, skippedWarnings } from '../data/stats/measure.js';
import { variants } from '../data/variants.js';
import { RULES } from '../engine/passes.js';
import type { ExecutionOptions } from '../engine/select.js';
import type { BackendName } from '../engine/session.js';
import { DeviceError, InputError, optionError, type Warning } from '../errors.js';
import { resolveOptions } from '../option-spec.js';
import { createCancellationCheck } from '../platform/cancellation.js';
import { count, list } from '../text.js';
import type { Measure } from './distances.js';
import { labelRows, type RowLabels } from './labelling.js';
import { canKeep, checkMissing, keepOrSkip } from './missing.js';
import type { Model, Prediction } from './model.js';
import { PREDICT_OPTIONS, type PredictOptions, type RunOptions } from './options.js';
import type { Labeller, ModelKind, Predictor } from './representation.js';
import type { StoredPrototypes } from './stored.js';

/** Rows, checked and placed in a model's frame, with the model's own parts. */
export interface ModelInput {
  dataset: Dataset;
  predictor: Predictor;
  /** The warnings of the call so far. */
  warnings: Warning[];
}

export function predictorOf(
  algorithm: ModelKind,
  { centers, frame, state, params }: StoredPrototypes & Pick<Model, 'params'>,
): Predictor {
  return { centers, frame, state, recipe: algorithm.recipe(params), transform: algorithm.transform?.(params) ?? null };
}

/** Whether rows are given in a model's own features, so that its encoding has been applied. */
function isEncoded(data: Data, features: readonly string[]): boolean {
  const { features: names, cols } = (data ?? {}) as Partial<RowSource & Matrix>;
  if (names) return features.every((name) => names.includes(name));
  return (
    (cols ??
      (Array.isArray(data) && isList(data[0]) && typeof data[0][data[0].length - 1] === 'number' && data[0].length)) ===
    features.length
  );
}

/** Rows in the features of a model, with the categories that it encodes. */
export async function inputFor(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  { missingValues = model.params.missingValues }: RunOptions,
): Promise<Input> {
  const { features, params, state } = model;
  const { encoding } = state;
  if (encoding && features && !isEncoded(data, features))
    return (await import('../data/transforms/encoding.js')).applyEncoding(data, features, encoding, missingValues);
  const selection = {
    features,
    missingValues,
    positional: true,
    ...algorithm.representation.inputFormat?.(params, state),
  };
  return { ...ofModelWidth(toInput((features && variants.get(data)?.(features)) ?? data, selection), model), encoding };
}

/** Checks rows against a model, and has them in its frame for as long as `use` takes. */
export async function withRowsOf<Result>(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  options: RunOptions & { weights?: ArrayLike<number> },
  use: (input: ModelInput) => Promise<Result>,
): Promise<Result> {
  const {
    missingValues = model.params.missingValues,
    signal,
    weights,
    device,
    backend = device ? 'auto' : model.backend,
  } = options;
  const warnings: Warning[] = [];
  const checkCancelled = createCancellationCheck(signal);
  await checkCancelled();
  const predictor = predictorOf(algorithm, model);
  const given = await inputFor(algorithm, model, await readable(data, device, warnings), options);
  const input = withRowSteps(given, predictor.transform, missingValues);
  const { loaded, notices = [] } = input;
  const { missing = loaded ? (loaded.hasMissing ? 'keep' : 'skip') : model.params.missing } = options;
  checkMissing(algorithm, predictor.transform, missing);
  warnings.push(...notices);
  const release = await input.loaded?.resident?.acquire(signal);
  try {
    const stats = await collectStats(
      input,
      weights ?? input.loaded?.weights ?? null,
      missing,
      checkCancelled,
      scannersFor({ ...options, backend, checkCancelled }, model.clusters, warnings),
    );
    return await use({ dataset: new Dataset(stats, model.frame, checkCancelled), predictor, warnings });
  } finally {
    release?.();
  }
}

function ofModelWidth(input: Input, { centers, features, frame }: Model): Input {
  const { length } = centers[0] ?? frame.offset;
  async function* chunks(): AsyncIterable<Matrix> {
    for await (const chunk of input.chunks()) {
      if (chunk.cols !== length) {
        const fitted = `${count(length, 'feature')}${features ? ` (${list(features)})` : ''}`;
        const message = `The rows have ${count(chunk.cols, 'feature')}, but the model has ${fitted}. Pass the same ones.`;
        throw new InputError('feature-mismatch', message);
      }
      yield chunk;
    }
  }
  const { loaded, onDevice } = input;
  return {
    ...input,
    chunks,
    loaded: loaded?.features === length ? loaded : undefined,
    onDevice: onDevice?.cols === length ? onDevice : undefined,
  };
}

/** A prediction, with how it came about. */
interface LabelledData {
  prediction: Prediction;
  /** The rows that were left out as incomplete, in order. */
  skipped: readonly number[];
  backend: BackendName;
  warnings: Warning[];
}

/** Opens a model's labeller on the back end that was asked for, or else on the one that fitted it. */
export function openLabeller(
  algorithm: ModelKind,
  model: Model,
  { dataset, predictor, warnings }: ModelInput,
  options: PredictOptions,
): Promise<Labeller> {
  const open = (backend: ExecutionOptions['backend']): Promise<Labeller> =>
    algorithm.representation.labeller(
      predictor,
      dataset,
      { ...options, backend, checkCancelled: dataset.checkCancelled },
      warnings,
    );
  if (options.backend || options.device || dataset.stats.resident) return open(options.backend ?? 'auto');
  // Back ends round differently, so only the one that fitted is sure to repeat its labels on a near tie.
  return open(model.backend).catch((error) => (error instanceof DeviceError ? open('auto') : Promise.reject(error)));
}

/** Labels new rows, with their memberships, or as many of those as `top` says. */
export async function labelData(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  options: PredictOptions,
  measure: Measure = 'lengths',
): Promise<LabelledData> {
  resolveOptions('predict', PREDICT_OPTIONS, options);
  return withRowsOf(algorithm, model, data, options, async ({ dataset, predictor, warnings }) => {
    const { clusters } = model;
    const { rows, skipped } = dataset.stats;
    const top = options.top === undefined ? undefined : Math.min(options.top, clusters);
    warnings.push(
      ...skippedWarnings(dataset.stats, canKeep(algorithm, predictor.transform), predictor.transform?.direction),
    );
    let { backend } = model;
    const label = async (piece: Dataset, diagonal = options.diagonal): Promise<RowLabels> => {
      const open = (own: Predictor): Promise<Labeller> =>
        openLabeller(algorithm, model, { dataset: piece, predictor: own, warnings }, { ...options, diagonal });
      const labeller = await open(predictor);
      const found = await labelRows(labeller, piece, predictor, {
        soft: top !== 0,
        outlierThreshold: model.params.outlierThreshold,
      }).finally(() => {
        backend = labeller.backend;
        return labeller.close();
      });
      if (!options.distances || top === 0) return found;
      return {
        ...found,
        distances: await (await import('./distances.js')).measureDistances(
          algorithm,
          model,
          predictor,
          piece,
          measure,
          open,
        ),
      };
    };
    const diagonal = top && options.diagonal && completeOnly(options.diagonal, dataset.stats);
    const labelled = await (dataset.rows === 0
      ? { labels: new Int32Array(rows).fill(-1) }
      : top
        ? (await import('./top.js')).labelTop(dataset, clusters, top, (piece, first) =>
            label(piece, diagonal ? diagonal.slice(first, first + piece.rows) : undefined),
          )
        : label(dataset));
    const none = (): Float32Array => new Float32Array(rows * (top ?? clusters));
    const { labels, memberships = none(), typicalities, distances, clusters: places } = labelled as RowLabels;
    const matrix = <List>(values: List): { data: List; rows: number; cols: number } => ({
      data: values,
      rows,
      cols: top ?? clusters,
    });
    const prediction: Prediction = {
      labels,
      memberships: matrix(memberships),
      ...(RULES[predictor.recipe.rule.name].typical && { typicalities: matrix(typicalities ?? none()) }),
      ...(options.distances && { distances: matrix(distances ?? none().fill(Number.NaN)) }),
      ...(top !== undefined && { clusters: matrix(places ?? new Int32Array(rows * top).fill(-1)) }),
    };
    return { prediction, skipped, backend, warnings };
  });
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

/** The rows of some data that a model leaves out as incomplete, in order. */
export function skippedRows(algorithm: ModelKind, model: Model, data: Data): Promise<readonly number[]> {
  const missing = keepOrSkip(model.params.missing);
  return withRowsOf(algorithm, model, data, { missing, backend: 'auto' }, async ({ dataset }) => dataset.stats.skipped);
}
