/** Makes a model of its plain data. */

import { isList } from '../data/columns/vectors.js';
import type { Data } from '../data/matrix.js';
import { InputError, optionError } from '../errors.js';
import { show } from '../text.js';
import { toNpz } from './binary/npz.js';
import {
  type BufferPrediction,
  FORMAT_VERSION,
  type Model,
  type ModelData,
  type Prediction,
  type RowPrediction,
  type SavedModel,
} from './model.js';
import type { PredictIntoOptions, PredictOptions } from './options.js';
import { labelData } from './predict.js';
import type { ModelKind } from './representation.js';

/** The algorithm of each model, kept outside it so that the model stays plain data. */
const algorithms: WeakMap<object, ModelKind> = new WeakMap();

/** The algorithm of a model. Throws if the first argument of the function `caller` is no model. */
export function algorithmOf(model: object, caller: string): ModelKind {
  const algorithm = algorithms.get(model);
  if (algorithm) return algorithm;
  throw new InputError('invalid-model', `${caller} takes a model and then the data, but got ${show(model)} first.`);
}

/** A copy of a row and of any vectors in it, so that the caller may fill the same one again at once. */
function copyOf<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copyOf) as Value;
  if (ArrayBuffer.isView(value)) return (value as unknown as Float64Array).slice() as Value;
  const isRecord = typeof value === 'object' && value !== null && !(value instanceof Date);
  const entries = isRecord ? Object.entries(value) : [];
  if (entries.length === 0) return value;
  return Object.fromEntries(entries.map(([name, cell]) => [name, isList(cell) ? copyOf(cell) : cell])) as Value;
}

export function createModel(algorithm: ModelKind, labels: Int32Array, data: ModelData): Model {
  const clusters = data.centers.length;
  const model = { ...data, clusters, labels } as Model;
  const methods = {
    async predict(rows: Data, given?: Partial<PredictIntoOptions>): Promise<Prediction | BufferPrediction> {
      const { into, ...options } = given ?? {};
      if (into === undefined) return (await labelData(algorithm, model, rows, options)).prediction;
      const { predictInto } = await import('./predict-into.js');
      return predictInto(algorithm, model, rows, { ...options, into });
    },
    async predictRow(row: object, options: PredictOptions = {}): Promise<RowPrediction> {
      if (options.top !== undefined)
        throw optionError('top', options.top, 'goes with predict. One row has all its memberships.');
      if (Array.isArray(row) && typeof row[0] === 'object' && row[0] !== null)
        throw new InputError('invalid-data', 'predictRow takes one row, and got a list of rows. Pass them to predict.');
      const { labels, warnings, ...matrices } = (await labelData(algorithm, model, [copyOf(row)], { ...options }))
        .prediction;
      const lists = Object.entries(matrices).map(([name, matrix]) => [name, Array.from(matrix.data)]);
      const name = model.names?.[labels[0]];
      return {
        label: labels[0],
        ...(name && { name }),
        ...Object.fromEntries(lists),
        ...(warnings.length > 0 && { warnings }),
      };
    },
    toJSON(): SavedModel {
      const { labels: _, ...saved } = model;
      return { formatVersion: FORMAT_VERSION, ...saved };
    },
    toBytes(): Uint8Array {
      return toNpz(model.toJSON());
    },
  };
  // Methods that are not enumerable leave the model fit to be spread, compared and sent to another thread.
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(model, name, { value });
  algorithms.set(model, algorithm);
  return model;
}
