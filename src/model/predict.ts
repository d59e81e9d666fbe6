import type { Input } from '../data/contracts.js';
import { Dataset } from '../data/dataset.js';
import { embedInput } from '../data/embedding.js';
import { toInput } from '../data/input.js';
import type { Data, Matrix } from '../data/matrix.js';
import { collectStats, skippedWarnings } from '../data/stats.js';
import { RULES } from '../engine/passes.js';
import type { ExecutionOptions } from '../engine/select.js';
import type { BackendName } from '../engine/session.js';
import { DeviceError, InputError, type Warning } from '../errors.js';
import { resolveOptions } from '../option-spec.js';
import { createCancellationCheck } from '../platform/cancellation.js';
import { count, list } from '../text.js';
import { countLabels, type LabelCounts, labelRows, type RowLabels } from './labelling.js';
import type { Model, Prediction } from './model.js';
import { PREDICT_OPTIONS, type PredictOptions, type RunOptions } from './options.js';
import type { Labeller, ModelKind, Predictor } from './representation.js';
import type { StoredPrototypes } from './stored.js';

/** Rows, checked and placed in a model's frame, with the model's own parts. */
export interface ModelInput {
  dataset: Dataset;
  predictor: Predictor;
}

export function predictorOf(
  algorithm: ModelKind,
  { centers, frame, state, params }: StoredPrototypes & Pick<Model, 'params'>,
): Predictor {
  return { centers, frame, state, recipe: algorithm.recipe(params), embedding: algorithm.embedding?.(params) ?? null };
}

export async function readForModel(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  { missing, signal, weights }: Pick<RunOptions, 'missing' | 'signal'> & { weights?: ArrayLike<number> },
): Promise<ModelInput> {
  const checkCancelled = createCancellationCheck(signal);
  await checkCancelled();
  const predictor = predictorOf(algorithm, model);
  const selection = {
    features: model.features,
    positional: true,
    ...algorithm.representation.inputFormat?.(model.params, model.state),
  };
  const input = embedInput(ofModelWidth(toInput(data, selection), model), predictor.embedding);
  const stats = await collectStats(input, weights ?? null, missing ?? model.params.missing, checkCancelled);
  const dataset = new Dataset(stats, model.frame, checkCancelled);
  return { dataset, predictor };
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
  return { ...input, chunks };
}

interface LabelledData extends RowLabels, LabelCounts {
  backend: BackendName;
  warnings: Warning[];
}

/** Labels new rows. Only with `soft` are there memberships. */
export async function labelData(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  options: PredictOptions,
  soft: boolean,
): Promise<LabelledData> {
  const settings = resolveOptions<ExecutionOptions & PredictOptions>('predict', PREDICT_OPTIONS, options);
  const { dataset, predictor } = await readForModel(algorithm, model, data, options);
  const { clusters } = model;
  const { rows, skipped } = dataset.stats;
  const warnings = skippedWarnings(dataset.stats);
  const report = (labelled: RowLabels, backend: BackendName): LabelledData => ({
    ...labelled,
    ...countLabels(labelled.labels, clusters, skipped.length),
    backend,
    warnings,
  });
  if (dataset.rows === 0) {
    const memberships = new Float32Array(rows * clusters);
    const typicalities = RULES[predictor.recipe.rule.name].typical ? memberships.slice() : undefined;
    return report({ labels: new Int32Array(rows).fill(-1), memberships, typicalities }, model.backend);
  }
  const open = (backend: ExecutionOptions['backend']): Promise<Labeller> =>
    algorithm.representation.labeller(
      predictor,
      dataset,
      { ...settings, backend, checkCancelled: dataset.checkCancelled },
      warnings,
    );
  // Back ends round differently, so only the one that fitted is sure to repeat its labels on a near tie.
  const labeller = await (options.backend || options.device
    ? open(settings.backend)
    : open(model.backend).catch((error) => (error instanceof DeviceError ? open('auto') : Promise.reject(error))));
  try {
    const { outlierThreshold } = model.params;
    return report(await labelRows(labeller, dataset, predictor, { soft, outlierThreshold }), labeller.backend);
  } finally {
    await labeller.close();
  }
}

export async function predict(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  options: PredictOptions,
): Promise<Prediction> {
  const { labels, memberships, typicalities } = await labelData(algorithm, model, data, options, true);
  const matrix = (values?: Matrix['data']): Matrix => ({
    data: values as Matrix['data'],
    rows: labels.length,
    cols: model.clusters,
  });
  return { labels, memberships: matrix(memberships), ...(typicalities && { typicalities: matrix(typicalities) }) };
}
