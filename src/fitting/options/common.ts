import { isList } from '../../data/columns/vectors.js';
import type { Warning } from '../../errors.js';
import { CRITERIA } from '../../metrics/criteria.js';
import type { NearestOption } from '../../model/nearest.js';
import { RUN_OPTIONS, type RunOptions, SEED, WEIGHTS } from '../../model/options.js';
import type { DefaultedOption, EarlierModel, FitParameters } from '../../model/params.js';
import { CALLBACK, either, numberThat, type OptionSpecs, oneOf, wholeNumber } from '../../option-spec.js';

/** The most clusters of most algorithms, and of those with the tag `takesManyClusters`. */
export const MAX_CLUSTERS = 1024;
export const MAX_MANY_CLUSTERS = 2 ** 18;
/** The most clusters × features. */
export const MAX_CENTER_VALUES = 2 ** 28;
export const DEFAULT_CLUSTERS = 3;
/** The clusters that a scan's samples are sized for, and the most that it tries by default. */
export const MAX_SCANNED_CLUSTERS = 25;
export const MAX_LADDER_CLUSTERS = 256;
/** A scan compares optima, so it tries harder to find each. */
export const SCAN_RESTARTS = 5;
export const SCAN_OPTIONS = ['minClusters', 'maxClusters', 'criterion'] as const;

/** The phases of a fit, in their order. `'searching'` is the part of a large fit that runs on a sample. */
export type Phase = 'reading' | 'loading' | 'seeding' | 'searching' | 'iterating' | 'labelling';

/** How far a fit has got, for `onPhase`. */
export interface PhaseProgress {
  /** The phase that the fit is in. */
  phase: Phase;
  /** The share of the phase that is done, from 0 to 1. It stays 0 where that cannot be told. */
  done: number;
}

/** One iteration of a fit. */
export interface Progress {
  /** The iteration within its run, counted from 1. A restart, or a further stage of the algorithm, is a new run. */
  iteration: number;
  /** The most iterations that this run may take. */
  maxIterations: number;
  /** The run, counted from 1. */
  run: number;
  /** The objective at the centers that this iteration began with. */
  objective: number;
  /** The farthest that a center moved, relative to the data's spread. It is what `tolerance` bounds. */
  shift: number;
}

/** The options of every fit. */
export interface CommonOptions<Value = number> extends RunOptions, Omit<FitParameters<Value>, 'init'> {
  /**
   * Where the centers start. Default `'kmeans++'`. Given centers are in the data's units, and cluster i starts at
   * `init[i]`. A model gives its clusters, matched by column and category names, with their names and its scaling.
   */
  init?: FitParameters<Value>['init'] | EarlierModel<Value>;
  /** A weight for each row. A row of weight 2 counts as that row twice. */
  weights?: ArrayLike<number>;

  /** A file that the fit saves its progress to, and resumes from. In Node only. */
  checkpoint?: string;
  /** Called after each iteration. */
  onProgress?: (progress: Progress) => void;
  /** Called before the first iteration with the warnings so far, such as that a job will take long. */
  onWarning?: (warning: Warning) => void;
  /** Called when the fit enters a phase, and as it gets on with it. */
  onPhase?: (progress: PhaseProgress) => void;
}

/** The common options, with their defaults filled in. */
export type Settings = Omit<CommonOptions, 'init'> &
  NearestOption &
  Required<Pick<FitParameters & RunOptions, DefaultedOption>>;

function isNameList(value: unknown): value is string[] {
  return (
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((name) => typeof name === 'string') &&
    new Set(value).size === value.length
  );
}

export const COLUMN_NAME = {
  expects: "a column's name",
  accepts: (value: unknown): boolean => typeof value === 'string',
};

const SOME_COLUMNS = {
  expects: 'true, or a list of column names',
  accepts: (value: unknown): boolean =>
    typeof value === 'boolean' || (Array.isArray(value) && value.every((name) => typeof name === 'string')),
};

export const COMMON_OPTIONS: OptionSpecs<CommonOptions> = {
  clusters: {
    help: `how many clusters (default: ${DEFAULT_CLUSTERS})`,
    ...either(wholeNumber(1, MAX_MANY_CLUSTERS), oneOf('auto')),
  },
  minClusters: { help: 'the fewest clusters that auto tries (default: 2)', ...wholeNumber(2, MAX_CLUSTERS) },
  maxClusters: {
    help: 'the most clusters that auto tries (default: 25, and more while the score rises)',
    ...wholeNumber(2, MAX_CLUSTERS),
  },
  criterion: { help: 'the index that auto goes by (default: silhouette)', ...oneOf(...Object.keys(CRITERIA)) },
  features: {
    help: 'the columns to use',
    expects: 'a list of different column names',
    accepts: isNameList,
  },
  encode: {
    help: 'use columns of categories beside the numbers: those named, or all that hold text',
    ...SOME_COLUMNS,
  },
  text: { help: 'a column of documents, to cluster by their words', ...COLUMN_NAME },
  scale: { help: 'how to scale each feature', default: 'none', ...oneOf('none', 'zscore', 'minmax', 'robust') },
  log: { help: 'cluster by logarithms, which shorten a long tail: in the named columns, or in all', ...SOME_COLUMNS },
  columnWeights: {
    help: "a factor on some columns' squared differences, after scaling",
    expects: 'numbers from 1e-12 to 1e12, by column name',
    accepts: (value) =>
      typeof value === 'object' &&
      value !== null &&
      (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) &&
      Object.values(value).every((weight) => typeof weight === 'number' && weight >= 1e-12 && weight <= 1e12),
  },
  names: {
    help: 'a name for each cluster',
    expects: 'a list of different names',
    accepts: (value) => isNameList(value) && !value.includes(''),
  },
  init: {
    help: 'where the centers start',
    default: 'kmeans++',
    ...either(oneOf('kmeans++', 'random', 'density-peaks'), {
      expects: `a model, or an array of 1 to ${MAX_MANY_CLUSTERS} centers`,
      accepts: (value) =>
        Array.isArray(value) && value.length > 0 && value.length <= MAX_MANY_CLUSTERS && value.every(isList),
    }),
  },
  effort: { help: 'quick gives a rougher answer on large data, sooner (default: normal)', ...oneOf('normal', 'quick') },
  restarts: { help: 'how many starts to try (default: usually 1)', ...wholeNumber(1) },
  order: {
    help: 'number the clusters from the largest, or by the first feature of their centers',
    ...oneOf('size', 'center'),
  },
  seed: SEED,
  maxIterations: { help: 'the most iterations in a run', default: 300, ...wholeNumber(0) },
  tolerance: {
    help: "stop when no center moves more than this fraction of the data's spread",
    default: 1e-5,
    ...numberThat('of 0 or more', (value) => value >= 0),
  },
  stop: {
    help: 'with gain, a fit that has searched on a sample also stops when an iteration gains little',
    default: 'gain',
    ...oneOf('gain', 'tolerance'),
  },
  weights: WEIGHTS,
  ...RUN_OPTIONS,
  checkpoint: {
    help: 'a file to save progress to, and to resume from',
    expects: "a file's path",
    accepts: (value) => typeof value === 'string' && value !== '',
    kind: 'resource',
  },
  onProgress: { help: 'called after each iteration', ...CALLBACK },
  onPhase: { help: 'called as the fit goes through its phases', ...CALLBACK },
  onWarning: { help: 'called with each warning that comes before the iterations', ...CALLBACK },
};
