import type { Frame } from '../data/frame.js';
import type { Data } from '../data/matrix.js';
import type { BackendName } from '../engine/passes.js';
import type { Warning } from '../errors.js';
import type { Algorithm } from './algorithm.js';
import type { PredictOptions, Settings } from './options.js';
import { labelData, type Prediction } from './predict.js';

export const FORMAT_VERSION = 1;

/** Every option as it was resolved, but for `weights`, `device`, `signal` and `onProgress`. */
export type Params = Omit<Settings, 'weights' | 'device' | 'signal' | 'onProgress'> & {
  m?: number;
  [option: string]: unknown;
};

interface ModelData {
  algorithm: string;
  /** The back end that ran. */
  backend: BackendName;
  /** The names of the features, if the data had any. */
  features: string[] | null;
  /** clusters × features, in the data's units. */
  centers: number[][];
  /** How many rows have each label. */
  sizes: number[];
  /** Of the run that was kept. */
  iterations: number;
  converged: boolean;
  /** At the final centers, in the units of the scaled data. */
  objective: number;
  params: Params;
  warnings: Warning[];
  /** How rows are scaled and shifted before distances are taken. */
  frame: Frame;
}

/** A model as JSON. It has everything but the labels. */
export interface SavedModel extends ModelData {
  formatVersion: number;
  clusters: number;
}

/** The result of a fit. It is plain data, and holds no device, thread or training row. */
export interface Model extends Readonly<ModelData> {
  readonly clusters: number;
  /** Each training row's cluster, or −1 if it was skipped. Empty in a loaded model. */
  readonly labels: Int32Array;
  /** Labels and memberships of rows. Named columns are matched by name, others by position. */
  predict(data: Data, options?: PredictOptions): Promise<Prediction>;
  toJSON(): SavedModel;
}

export function createModel(algorithm: Algorithm, labels: Int32Array, data: ModelData): Model {
  const clusters = data.centers.length;
  const model = { ...data, clusters, labels } as Model;
  const methods: Pick<Model, 'predict' | 'toJSON'> = {
    async predict(rows: Data, options?: PredictOptions): Promise<Prediction> {
      const { labels, memberships } = await labelData(algorithm, model, rows, options ?? {}, true);
      return { labels, memberships };
    },
    toJSON(): SavedModel {
      const { labels: _, ...saved } = model;
      return { formatVersion: FORMAT_VERSION, ...saved };
    },
  };
  // Methods that are not enumerable leave the model fit to be spread, compared and sent to another thread.
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(model, name, { value });
  return model;
}
