import { isList } from '../data/cells.js';
import type { Scale } from '../data/scaling.js';
import type { Missing } from '../data/survey.js';
import type { BackendName } from '../engine/passes.js';
import { either, numberThat, type OptionSpecs, oneOf, wholeNumber } from './option-spec.js';

export const MAX_CLUSTERS = 1024;
export const DEFAULT_CLUSTERS = 3;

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

export interface PredictOptions {
  /** `'auto'` takes a hardware GPU for a large job, and otherwise `'simd'`. Any other runs, or fails with the reason. */
  backend?: BackendName | 'auto';
  /** Your own WebGPU device. It is never destroyed. */
  device?: Device;
  /** The most threads for `'simd'`. By default, one per core. */
  threads?: number;
  /** What to do with a row that holds NaN, null or undefined: `'error'`, or `'skip'` it and label it −1. */
  missing?: Missing;
  /** Aborting it rejects the call with the signal's reason. */
  signal?: AbortSignal;
}

export interface CommonOptions extends PredictOptions {
  /** From 1 to 1,024. Default: the number of centers in `init`, or else 3. */
  clusters?: number;
  /** The columns to use, by name. Default: all that hold numbers. */
  features?: readonly string[];
  /** Default `'kmeans++'`. Given centers are in the data's units, and cluster i starts at `init[i]`. */
  init?: 'kmeans++' | 'random' | readonly ArrayLike<number>[];
  /** How many starts to try. The one with the lowest objective is kept. Default 1. */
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
  /** Called after each iteration. */
  onProgress?: (progress: Progress) => void;
}

type Defaulted =
  'backend' | 'missing' | 'clusters' | 'init' | 'restarts' | 'seed' | 'maxIterations' | 'tolerance' | 'scale';

/** The common options, with their defaults filled in. */
export type Settings = CommonOptions & Required<Pick<CommonOptions, Defaulted>>;

export const PREDICT_OPTIONS: OptionSpecs<PredictOptions> = {
  backend: { help: 'where to compute', default: 'auto', ...oneOf('auto', 'webgpu', 'simd', 'reference') },
  threads: { help: 'the most threads for simd (default: one per core)', ...wholeNumber(1, 256) },
  missing: { help: 'what to do with incomplete rows', default: 'error', ...oneOf('error', 'skip') },
  device: {
    help: 'your own WebGPU device',
    expects: 'a GPUDevice',
    accepts: (value) => typeof (value as GPUDevice)?.createBuffer === 'function',
    plain: false,
  },
  signal: {
    help: 'cancels the call',
    expects: 'an AbortSignal',
    accepts: (value) => typeof (value as AbortSignal)?.throwIfAborted === 'function',
    plain: false,
  },
};

export const COMMON_OPTIONS: OptionSpecs<CommonOptions> = {
  clusters: { help: `how many clusters (default: ${DEFAULT_CLUSTERS})`, ...wholeNumber(1, MAX_CLUSTERS) },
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
    ...either(oneOf('kmeans++', 'random'), {
      expects: `an array of 1 to ${MAX_CLUSTERS} centers`,
      accepts: (value) =>
        Array.isArray(value) && value.length > 0 && value.length <= MAX_CLUSTERS && value.every(isList),
    }),
  },
  restarts: { help: 'how many starts to try', default: 1, ...wholeNumber(1) },
  seed: { help: 'the seed of all random choices', default: 0, ...wholeNumber(0, 2 ** 32 - 1) },
  maxIterations: { help: 'the most iterations in a run', default: 300, ...wholeNumber(0) },
  tolerance: {
    help: "the move of a center that counts as none, relative to the data's spread",
    default: 1e-5,
    ...numberThat('of 0 or more', (value) => value >= 0),
  },
  weights: { help: 'a weight per row', expects: 'an array with a number per row', accepts: isList, plain: false },
  ...PREDICT_OPTIONS,
  onProgress: {
    help: 'called after each iteration',
    expects: 'a function',
    accepts: (value) => typeof value === 'function',
    plain: false,
  },
};
