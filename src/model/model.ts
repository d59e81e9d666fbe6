import type { Algorithm } from '../algorithms/define.js';
import type { Data } from '../data/matrix.js';
import type { BackendName } from '../engine/session.js';
import { InputError, type Warning } from '../errors.js';
import type { Criterion, PredictOptions, Settings } from '../fitting/options.js';
import { show } from '../text.js';
import type { LabelCounts } from './labelling.js';
import { type Prediction, predict } from './predict.js';
import type { Shape } from './shape.js';
import type { StoredPrototypes } from './stored.js';

export const FORMAT_VERSION = 1;

/** Every option as it was resolved, but for the weights, those of a scan, and those that cannot change the result. */
export type Params = Omit<
  Settings,
  'weights' | 'device' | 'signal' | 'onProgress' | 'onWarning' | 'threads' | 'memoryLimit' | 'checkpoint'
> & {
  clusters: number;
  m?: number;
  outlierThreshold?: number;
  rejectRate?: number;
  [option: string]: unknown;
};

/** One number of clusters that a scan tried. An index is null where it is not defined. */
export type Candidate = { clusters: number; objective: number } & Record<Criterion, number | null>;

/** What only some models have. */
export interface ModelDetails {
  /** Adding up to 1: one for each feature, or such a list for each cluster. */
  featureWeights?: number[] | number[][];
  /** Each cluster's fuzzy covariance, in the data's units. */
  covariances?: number[][][];
  /** The learned sizes of the clusters, adding up to 1. */
  priors?: number[];
  /** The learned weights of the clusters, adding up to 1: the more scattered, the larger. */
  clusterWeights?: number[];
  /** Of a shell algorithm: one for each cluster. */
  shapes?: Shape[];
  /** How many sub-clusters or structures the clusters are made of. */
  subclusters?: number;
  /** The table of scores behind `clusters: 'auto'`. */
  scan?: { criterion: Criterion; candidates: Candidate[] };
}

export interface ModelData<Value = number> extends StoredPrototypes<Value>, LabelCounts, ModelDetails {
  algorithm: string;
  /** The back end that ran. */
  backend: BackendName;
  /** Why that one, as a sentence. */
  backendReason?: string;
  /** The names of the features, if the data had any. */
  features: string[] | null;
  /** Of the run that was kept. */
  iterations: number;
  converged: boolean;
  /** At the final centers, in the units of the scaled data. */
  objective: number;
  params: Params;
  warnings: Warning[];
}

/** A model as JSON. It has everything but the labels. */
export interface SavedModel<Value = number> extends ModelData<Value> {
  formatVersion: number;
  clusters: number;
}

/** The result of a fit. It is plain data, and holds no device or thread. Only a kernel model holds rows. */
export interface Model<Value = number> extends Readonly<ModelData<Value>> {
  readonly clusters: number;
  /** Each training row's cluster, or −1 for an outlier or a skipped row. Empty in a loaded model. */
  readonly labels: Int32Array;
  /** Labels and memberships of rows. Named columns are matched by name, others by position. */
  predict(data: Data, options?: PredictOptions): Promise<Prediction>;
  toJSON(): SavedModel<Value>;
}

const algorithms: WeakMap<object, Algorithm> = new WeakMap();

/** For a function whose first argument is a model. */
export function algorithmOf(model: object, caller: string): Algorithm {
  const algorithm = algorithms.get(model);
  if (algorithm) return algorithm;
  throw new InputError('invalid-model', `${caller} takes a model and then the data, but got ${show(model)} first.`);
}

export function createModel(algorithm: Algorithm, labels: Int32Array, data: ModelData): Model {
  const clusters = data.centers.length;
  const model = { ...data, clusters, labels } as Model;
  const methods: Pick<Model, 'predict' | 'toJSON'> = {
    predict: (rows, options) => predict(algorithm, model, rows, options ?? {}),
    toJSON(): SavedModel {
      const { labels: _, ...saved } = model;
      return { formatVersion: FORMAT_VERSION, ...saved };
    },
  };
  // Methods that are not enumerable leave the model fit to be spread, compared and sent to another thread.
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(model, name, { value });
  algorithms.set(model, algorithm);
  return model;
}
