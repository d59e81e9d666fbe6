import { isList } from '../data/cells.js';
import { bytesOf } from '../data/memory.js';
import type { Scale } from '../data/scaling.js';
import type { Missing } from '../data/stats.js';
import { BACKENDS, type BackendName } from '../engine/session.js';
import type { Warning } from '../errors.js';
import { either, numberThat, type OptionSpec, type OptionSpecs, oneOf, wholeNumber } from '../option-spec.js';

export const MAX_CLUSTERS = 1024;
export const DEFAULT_CLUSTERS = 3;
/** Without `maxClusters`, a scan goes up to the root of the number of rows, and at most to this. */
export const MAX_SCANNED_CLUSTERS = 25;
/** A scan compares optima, so it tries harder to find each. */
export const SCAN_RESTARTS = 5;
export const SCAN_OPTIONS = ['minClusters', 'maxClusters', 'criterion'] as const;

/** The indices that can choose the number of clusters: 1 where more is better, −1 where less is. */
export const CRITERIA = {
  silhouette: 1,
  fuzzySilhouette: 1,
  calinskiHarabasz: 1,
  daviesBouldin: -1,
  xieBeni: -1,
  wb: -1,
  partitionCoefficient: 1,
  partitionEntropy: -1,
} as const;

export type Criterion = keyof typeof CRITERIA;

export interface Progress {
  /** Counts from 1, in each run: a restart, or a further stage of the algorithm, is a new run. */
  iteration: number;
  maxIterations: number;
  /** Counts from 1. */
  run: number;
  /** At the centers that this iteration began with. */
  objective: number;
  /** The farthest that a center moved, relative to the data's spread. It is what `tolerance` bounds. */
  shift: number;
}

/** `GPUDevice` in a program that has WebGPU's types. Other programs need none. */
type Device = typeof globalThis extends { GPUDevice: { prototype: infer Known } } ? Known : object;

/** Where and how any call runs. */
export interface RunOptions {
  /** `'auto'` takes a hardware GPU for a large job, and otherwise `'simd'`. Any other runs, or fails with the reason. */
  backend?: BackendName | 'auto';
  /** Your own WebGPU device. It is never destroyed. */
  device?: Device;
  /** The most threads for `'simd'`. By default, one per core. */
  threads?: number;
  /** Bytes, or text such as `'256MB'`. Rows that do not fit are kept in a temporary file. Default: the machine's memory. */
  memoryLimit?: number | string;
  /** What to do with a row that holds NaN, null or undefined: `'error'`, or `'skip'` it and label it −1. */
  missing?: Missing;
  /** Aborting it rejects the call with the signal's reason. */
  signal?: AbortSignal;
}

export interface CommonOptions<Value = number> extends RunOptions {
  /** From 1 to 1,024, or `'auto'` to scan a range. Default: the number of centers in `init`, or else 3. */
  clusters?: number | 'auto';
  /** The range of that scan. Default: from 2 to the root of the number of rows, and at most to 25. */
  minClusters?: number;
  maxClusters?: number;
  /** The index that decides the scan. Default `'silhouette'`. */
  criterion?: Criterion;
  /** The columns to use, by name. Default: all that hold numbers. */
  features?: readonly string[];
  /** Default `'kmeans++'`. Given centers are in the data's units, and cluster i starts at `init[i]`. */
  init?: 'kmeans++' | 'random' | 'density-peaks' | readonly ArrayLike<Value>[];
  /** How many starts to try. The one with the lowest objective is kept. Default 1, or 5 in a scan. */
  restarts?: number;
  /** Default 0. */
  seed?: number;
  /** Default 300. */
  maxIterations?: number;
  /** Stop when no center moves farther than this times the data's spread. 0 never stops early. Default 1e-5. */
  tolerance?: number;
  /** One per row. A row of weight 2 counts as that row twice. */
  weights?: ArrayLike<number>;
  /** Default `'none'`. The model applies it to new rows, and reports its centers in the data's units. */
  scale?: Scale;
  /** A file that the fit saves its progress to, and resumes from. In Node only. */
  checkpoint?: string;
  /** Called after each iteration. */
  onProgress?: (progress: Progress) => void;
  /** Called before the first iteration with the warnings so far, such as that a job will take long. */
  onWarning?: (warning: Warning) => void;
}

type Defaulted =
  'backend' | 'missing' | 'clusters' | 'init' | 'restarts' | 'seed' | 'maxIterations' | 'tolerance' | 'scale';

/** The common options, with their defaults filled in. */
export type Settings = CommonOptions & Required<Pick<CommonOptions, Defaulted>>;

const CALLBACK: Omit<OptionSpec, 'help'> = {
  expects: 'a function',
  accepts: (value) => typeof value === 'function',
  kind: 'object',
};

export const RUN_OPTIONS: OptionSpecs<RunOptions> = {
  backend: { help: 'where to compute', default: 'auto', ...oneOf('auto', ...BACKENDS) },
  threads: { help: 'the most threads for simd (default: one per core)', ...wholeNumber(1, 256), kind: 'resource' },
  memoryLimit: {
    help: "rows past this much memory are kept on disk (default: the machine's)",
    expects: "a size of 64KB or more, in bytes or as in '256MB'",
    accepts: (value) => !Number.isNaN(bytesOf(value)),
    kind: 'resource',
  },
  missing: { help: 'what to do with incomplete rows', default: 'error', ...oneOf('error', 'skip') },
  device: {
    help: 'your own WebGPU device',
    expects: 'a GPUDevice',
    accepts: (value) => typeof (value as GPUDevice)?.createBuffer === 'function',
    kind: 'object',
  },
  signal: {
    help: 'cancels the call',
    expects: 'an AbortSignal',
    accepts: (value) => typeof (value as AbortSignal)?.throwIfAborted === 'function',
    kind: 'object',
  },
};

export const COMMON_OPTIONS: OptionSpecs<CommonOptions> = {
  clusters: {
    help: `how many clusters (default: ${DEFAULT_CLUSTERS})`,
    ...either(wholeNumber(1, MAX_CLUSTERS), oneOf('auto')),
  },
  minClusters: { help: 'the fewest clusters that auto tries (default: 2)', ...wholeNumber(2, MAX_CLUSTERS) },
  maxClusters: { help: 'the most clusters that auto tries (default: up to 25)', ...wholeNumber(2, MAX_CLUSTERS) },
  criterion: { help: 'the index that auto goes by (default: silhouette)', ...oneOf(...Object.keys(CRITERIA)) },
  features: {
    help: 'the columns to use',
    expects: 'a list of different column names',
    accepts: (value) =>
      Array.isArray(value) &&
      value.length > 0 &&
      value.every((name) => typeof name === 'string') &&
      new Set(value).size === value.length,
  },
  scale: { help: 'how to scale each feature', default: 'none', ...oneOf('none', 'zscore', 'minmax') },
  init: {
    help: 'where the centers start',
    default: 'kmeans++',
    ...either(oneOf('kmeans++', 'random', 'density-peaks'), {
      expects: `an array of 1 to ${MAX_CLUSTERS} centers`,
      accepts: (value) =>
        Array.isArray(value) && value.length > 0 && value.length <= MAX_CLUSTERS && value.every(isList),
    }),
  },
  restarts: { help: `how many starts to try (default: 1, or ${SCAN_RESTARTS} in a scan)`, ...wholeNumber(1) },
  seed: { help: 'the seed of all random choices', default: 0, ...wholeNumber(0, 2 ** 32 - 1) },
  maxIterations: { help: 'the most iterations in a run', default: 300, ...wholeNumber(0) },
  tolerance: {
    help: "the move of a center that counts as none, relative to the data's spread",
    default: 1e-5,
    ...numberThat('of 0 or more', (value) => value >= 0),
  },
  weights: { help: 'a weight per row', expects: 'an array with a number per row', accepts: isList, kind: 'object' },
  ...RUN_OPTIONS,
  checkpoint: {
    help: 'a file to save progress to, and to resume from',
    expects: "a file's path",
    accepts: (value) => typeof value === 'string' && value !== '',
    kind: 'resource',
  },
  onProgress: { help: 'called after each iteration', ...CALLBACK },
  onWarning: { help: 'called with each warning that comes before the iterations', ...CALLBACK },
};

export interface PredictOptions extends RunOptions {
  /** For a model of a precomputed kernel: each row's kernel value with itself. By default it is estimated. */
  diagonal?: ArrayLike<number>;
}

export const PREDICT_OPTIONS: OptionSpecs<PredictOptions> = {
  ...RUN_OPTIONS,
  diagonal: { ...COMMON_OPTIONS.weights, help: "each row's kernel value with itself" },
};
