/** The options that decide the result of a fit, as its model keeps them. */

import type { Scale } from '../data/transforms/scaling.js';
import type { Criterion } from '../metrics/criteria.js';
import type { RunOptions } from './options.js';
import type { ModelState } from './stored.js';

/** A model, or its parsed JSON, as a later fit starts from it. */
export interface EarlierModel<Value = number> {
  /** The algorithm that fitted it. */
  algorithm: string;
  /** Its centers, in the data's units. */
  centers: Value[][];
  /** The names of its features, if they have any. */
  features: string[] | null;
  /** Its options. */
  params: Params;
  /** What else it keeps. */
  state: Pick<ModelState, 'encoding'>;
}

/** The common options of a fit that are plain data. */
export interface FitParameters<Value = number> {
  /**
   * The number of clusters, or `'auto'` to scan a range. Most algorithms take up to 1,024, and `kmeans`, `fcm`,
   * `entropy-fcm` and `noise-fcm` up to 262,144. Default: the number of centers in `init`, or else 3.
   */
  clusters?: number | 'auto';
  /** The fewest clusters that `clusters: 'auto'` tries. Default 2. */
  minClusters?: number;
  /** The most clusters that `clusters: 'auto'` tries. Default: the root of the number of rows, at most 256. */
  maxClusters?: number;
  /** The index by which `clusters: 'auto'` chooses. Default `'silhouette'`. */
  criterion?: Criterion;
  /** The columns to use, by name. Default: all that hold numbers. */
  features?: readonly string[];
  /**
   * Columns of categories to use beside the numbers: their names, or `true` for all that hold text.
   * Each category becomes a feature.
   */
  encode?: boolean | readonly string[];
  /** A column of documents, which are clustered by the TF-IDF of their words and by the cosine. No other is used. */
  text?: string;
  /**
   * Where the centers start. Default `'kmeans++'`. Given centers are in the data's units, and cluster i starts at
   * `init[i]`.
   */
  init?: 'kmeans++' | 'random' | 'density-peaks' | readonly ArrayLike<Value>[];
  /** `'quick'` searches less and sweeps large data less, for a slightly higher objective. Default `'normal'`. */
  effort?: 'normal' | 'quick';
  /** How many starts to try. The lowest objective is kept. Default 1, or 5 in a scan without the local search. */
  restarts?: number;
  /**
   * Numbers the clusters from the largest (`'size'`), or by their centers' first feature, ascending (`'center'`).
   * Default: as they were found.
   */
  order?: 'size' | 'center';
  /** The seed of all random choices. Default 0. */
  seed?: number;
  /** The most iterations in a run. Default 300. */
  maxIterations?: number;
  /**
   * Stop when no center moves more than this fraction of the data's spread. 0 never stops early.
   * Default 1e-5; a large fit may stop sooner, and its model then has the tolerance that it reached.
   */
  tolerance?: number;
  /**
   * When a fit stops that has searched on a sample. `'gain'` also ends it once an iteration gains little. Default
   * `'gain'`, or `'tolerance'` if `tolerance` or `maxIterations` is given. A model has the rule that applied.
   */
  stop?: 'gain' | 'tolerance';
  /**
   * How to scale each feature. `'robust'` divides by the range between the quartiles. Default `'none'`, or
   * `'zscore'` with `encode`. The model applies it to new rows, and reports its centers in the data's units.
   */
  scale?: Scale;
  /**
   * Columns to cluster by sign(x) · ln(1 + |x|), which shortens a long tail: their names, or `true` for all numbers.
   * It comes before `scale`. The centers are in the data's own units.
   */
  log?: boolean | readonly string[];
  /** A factor on the squared differences in some columns, after `scale`: by their names, or one for each feature. */
  columnWeights?: Readonly<Record<string, number>> | readonly number[];
  /** A name for each cluster. The model keeps them, and they are shown beside the numbers. */
  names?: readonly string[];
}

/** The common options that always have a value once a fit has filled in its defaults. */
export type DefaultedOption =
  'backend' | 'missing' | 'clusters' | 'init' | 'restarts' | 'seed' | 'maxIterations' | 'tolerance' | 'scale';

type SavedOptions = FitParameters & Pick<RunOptions, 'backend' | 'missing' | 'missingValues'>;

/** Every option as the fit resolved it, but for the weights, a scan's range, and those that change no result. */
export type Params = SavedOptions &
  Required<Pick<SavedOptions, DefaultedOption>> & {
    /** The number of clusters, also if it was chosen from the data. */
    clusters: number;
    /** The fuzzifier that was used. */
    m?: number;
    /** In how many clusters a row has memberships, if not in all. */
    nearest?: number;
    /** The sum of typicalities up to which a row is an outlier. */
    outlierThreshold?: number;
    /** The share of the rows that were to be outliers. */
    rejectRate?: number;
    [option: string]: unknown;
  };

/** Whether a model's rows hold distances or kernel values, and so no features. */
export function isPrecomputed({ kernel, metric }: Params): boolean {
  return kernel === 'precomputed' || metric === 'precomputed';
}
