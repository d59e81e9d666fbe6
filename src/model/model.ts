import type { Category, Data, Matrix } from '../data/matrix.js';
import type { TransformSpec } from '../data/schema.js';
import type { BackendName } from '../engine/session.js';
import type { Warning } from '../errors.js';
import type { Criterion } from '../metrics/criteria.js';
import type { LabelCounts } from '../rows/labelling.js';
import type { Mode } from './modes.js';
import type { PredictIntoOptions, PredictOptions } from './options.js';
import type { Params } from './params.js';
import type { Shape } from './shape.js';
import type { StoredPrototypes } from './stored.js';

export const FORMAT_VERSION = 1;

/** One number of clusters that a scan tried. An index is null where it is not defined. */
export type Candidate = {
  /** The number of clusters that was tried. */
  clusters: number;
  /** The objective of that fit. */
  objective: number;
  /** The fuzzifier of that fit, if it has one. Under `m: 'auto'` it may differ between the numbers. */
  m?: number;
} & Record<Criterion, number | null>;

/** The fields that only some models have. */
export interface ModelDetails {
  /** The learned weights of the features, adding up to 1: one for each feature, or such a list for each cluster. */
  featureWeights?: number[] | number[][];
  /** Each cluster's fuzzy covariance, in the data's units. */
  covariances?: number[][][];
  /** The learned sizes of the clusters, adding up to 1. */
  priors?: number[];
  /** Under limits on size: what is added to the squared distance from each center, on the scaled data. */
  prices?: number[];
  /** The learned weights of the clusters, adding up to 1: the more scattered, the larger. */
  clusterWeights?: number[];
  /** Each cluster's medoid, as its position among the rows of the fit. Its values are the cluster's center. */
  medoids?: number[];
  /** The shapes that a shell algorithm found: one for each cluster. */
  shapes?: Shape[];
  /** Under the option `encode`: for each cluster, its commonest category in each of those columns. */
  modes?: Record<string, Mode>[];
  /** Under the option `names`: each cluster's name. */
  names?: readonly string[];
  /** How many sub-clusters or structures the clusters are made of. */
  subclusters?: number;
  /** The table of scores behind `clusters: 'auto'`. */
  scan?: {
    /** The index that chose. */
    criterion: Criterion;
    /** The scores of each number of clusters that was tried. */
    candidates: Candidate[];
  };
}

export interface ModelData<Value = number> extends StoredPrototypes<Value>, LabelCounts, ModelDetails {
  /** The name of the algorithm, such as `'fcm'`. */
  algorithm: string;
  /** The back end that ran. */
  backend: BackendName;
  /** Why that back end was chosen, as a sentence. */
  backendReason?: string;
  /** The names of the features, if the data had any. */
  features: string[] | null;
  /** What is done to a row before its frame is applied, in order. Its layout belongs to the saved format. */
  transforms: readonly TransformSpec[];
  /** The number of iterations in the run that was kept. */
  iterations: number;
  /** Whether the centers came to rest within `params.tolerance`, before `maxIterations`. */
  converged: boolean;
  /** The objective at the final centers, in the units of the scaled data. */
  objective: number;
  /** The options as the fit resolved them, with every value that it chose from the data. */
  params: Params;
  /** What you should know about this result. Read them before you trust it. */
  warnings: Warning[];
}

/** A model as JSON. It has everything but the labels. */
export interface SavedModel<Value = number> extends ModelData<Value> {
  /** The version of this format. Later releases open every earlier one. */
  formatVersion: number;
  /** The number of clusters. */
  clusters: number;
}

/** The result of a fit. It is plain data, and holds no device or thread. Only a kernel model holds rows. */
export interface Model<Value = number> extends Readonly<ModelData<Value>> {
  /** The number of clusters. */
  readonly clusters: number;
  /** Each training row's cluster, or −1 for an outlier or a skipped row. Empty in a loaded model. */
  readonly labels: Int32Array;
  /** Writes the labels and memberships of rows into your own `GPUBuffer`s. */
  predict(data: Data, options: PredictIntoOptions): Promise<BufferPrediction>;
  /** Labels and memberships of rows. Named columns are matched by name, others by position. */
  predict(data: Data, options?: PredictOptions): Promise<Prediction>;
  /** The label and the memberships of one array or record. For many rows, one `predict` is far quicker. */
  predictRow(
    row: ArrayLike<Category | undefined> | object,
    options?: Omit<PredictOptions, 'top'>,
  ): Promise<RowPrediction>;
  /** The model as plain data for `loadModel`, without the labels. `JSON.stringify` calls it. */
  toJSON(): SavedModel<Value>;
  /** The same as a `.npz` file, for `loadModel`. It holds models too large for JSON, and NumPy reads its `centers`. */
  toBytes(): Uint8Array<ArrayBuffer>;
}

/** What `predict` says of the results that it wrote into buffers. */
export interface BufferPrediction {
  /** The number of rows that were labelled. */
  rows: number;
  /** The number of memberships in each row. */
  clusters: number;
  /** Warnings, which say so if any of the work went through the host. */
  warnings: Warning[];
}

/** What `predictRow` gives. Each list has a number for each cluster. */
export interface RowPrediction {
  /** The cluster of the largest membership, or −1 for an outlier or a skipped row. */
  label: number;
  /** That cluster's name, if the model has `names`. */
  name?: string;
  /** The row's share in each cluster, from 0 to 1. */
  memberships: number[];
  /** How well the row fits each cluster, from 0 to 1. Only a possibilistic model gives them. */
  typicalities?: number[];
  /** The row's distance from each cluster, under `distances: true`. */
  distances?: number[];
  /** The warnings of `predict`, if it has any. */
  warnings?: Warning[];
}

/** What `predict` gives. */
export interface Prediction {
  /** Each row's cluster of largest membership, or −1 for an outlier or a skipped row. */
  labels: Int32Array;
  /** The memberships, as rows × clusters, or rows × `top` with the largest first. A skipped row has zeros. */
  memberships: Matrix;
  /** How well each row fits each cluster, laid out as `memberships` is. Only a possibilistic model gives them. */
  typicalities?: Matrix;
  /**
   * Each row's distance from each center on the scaled data, under `distances: true`. They are laid out as
   * `memberships` is, and a skipped row has NaN. A kernel model measures in its feature space, a shell model from its
   * shapes, and a categorical model counts mismatches. With `connect`, the regions that a row is not in are infinitely
   * far.
   */
  distances?: Matrix;
  /** What you should know about these rows, such as that they lie far outside those of the fit. */
  warnings: Warning[];
  /** The cluster of each of the `top` memberships, as rows × top. A skipped row has −1. */
  clusters?: Omit<Matrix, 'data'> & {
    /** The numbers of the clusters, one row after another. */
    data: Int32Array;
  };
}
