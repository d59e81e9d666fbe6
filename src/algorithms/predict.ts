import { Dataset } from '../data/dataset.js';
import { type Frame, toWorking } from '../data/frame.js';
import { toInput } from '../data/input.js';
import type { Data, Matrix } from '../data/matrix.js';
import { surveyData } from '../data/survey.js';
import type { BackendName, Recipe, Session } from '../engine/passes.js';
import { openSession } from '../engine/select.js';
import { DeviceError, InputError, type Warning } from '../errors.js';
import { createPulse } from '../pulse.js';
import { count, list } from '../text.js';
import type { Algorithm } from './algorithm.js';
import { skippedWarnings } from './diagnose.js';
import type { Model } from './model.js';
import { resolveOptions } from './option-spec.js';
import { PREDICT_OPTIONS, type PredictOptions, type Settings } from './options.js';

export interface Prediction {
  /** Each row's cluster of largest membership, or −1 if it was skipped. */
  labels: Int32Array;
  /** rows × clusters. A skipped row has zeros. */
  memberships: Matrix;
}

/** What labelling needs of a model. */
export interface Fitted {
  centers: number[][];
  frame: Frame;
}

interface Labelling extends Prediction {
  backend: BackendName;
  warnings: Warning[];
}

/** Labels new rows. Without `soft`, the memberships have no columns. */
export async function labelData(
  algorithm: Algorithm,
  model: Model,
  data: Data,
  options: PredictOptions,
  soft: boolean,
): Promise<Labelling> {
  const settings = resolveOptions<Settings>('predict', PREDICT_OPTIONS, options);
  const pulse = createPulse(settings.signal);
  await pulse();
  const input = toInput(data, { features: model.features, positional: true });
  const survey = await surveyData(input, null, options.missing ?? model.params.missing, pulse);
  const clusters = model.centers.length;
  const features = model.frame.offset.length;
  if (survey.rows > 0 && survey.features !== features) {
    const fitted = `${count(features, 'feature')}${model.features ? ` (${list(model.features)})` : ''}`;
    const message = `The rows have ${count(survey.features, 'feature')}, but the model has ${fitted}. Pass the same ones.`;
    throw new InputError('feature-mismatch', message);
  }
  const { rows } = survey;
  const warnings = skippedWarnings(survey);
  if (survey.skipped.length === rows) {
    const memberships = { data: new Float32Array(rows * clusters), rows, cols: clusters };
    return { labels: new Int32Array(rows).fill(-1), memberships, backend: model.backend, warnings };
  }
  const dataset = new Dataset(survey, model.frame, pulse);
  const request = { dataset, clusters, threads: settings.threads, tuning: {} };
  const open = (backend: Settings['backend']): Promise<Session> =>
    openSession(request, { ...settings, backend }, warnings);
  // Back ends round differently, so only the one that fitted is sure to repeat its labels on a near tie.
  const session = await (options.backend || options.device
    ? open(settings.backend)
    : open(model.backend).catch((error) => (error instanceof DeviceError ? open('auto') : Promise.reject(error))));
  try {
    const prediction = await labelRows(session, dataset, algorithm.recipe(model.params), model, soft);
    return { ...prediction, backend: session.backend, warnings };
  } finally {
    await session.close();
  }
}

/** The `assign` pass, with the skipped rows put back in their places. */
export async function labelRows(
  session: Session,
  dataset: Dataset,
  recipe: Recipe,
  { centers, frame }: Fitted,
  soft: boolean,
): Promise<Prediction> {
  const { rows, skipped } = dataset.survey;
  const clusters = centers.length;
  const cols = soft ? clusters : 0;
  const labels = new Int32Array(rows);
  const data = new (session.epsilon === Number.EPSILON ? Float64Array : Float32Array)(rows * cols);
  const prototypes = { clusters, centers: toWorking(frame, centers) };
  await session.assign(recipe, prototypes, { labels, memberships: soft ? data : undefined });
  openGaps(labels, 1, skipped, -1);
  openGaps(data, cols, skipped, 0);
  return { labels, memberships: { data, rows, cols } };
}

/** Moves packed rows apart, from the last one back, to leave a row of `filler` at each skipped index. */
function openGaps(values: Int32Array | Matrix['data'], cols: number, skipped: readonly number[], filler: number): void {
  let end = values.length;
  for (let gaps = skipped.length; gaps > 0; gaps--) {
    const gap = skipped[gaps - 1] * cols;
    values.copyWithin(gap + cols, gap + cols - gaps * cols, end - gaps * cols);
    values.fill(filler, gap, gap + cols);
    end = gap;
  }
}

export function sizesOf(labels: Int32Array, clusters: number): number[] {
  const sizes = new Array<number>(clusters).fill(0);
  for (let row = 0; row < labels.length; row++) if (labels[row] >= 0) sizes[labels[row]]++;
  return sizes;
}
