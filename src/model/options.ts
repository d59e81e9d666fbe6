/** The options of every call that passes over rows: a fit, a prediction or a validation. */

import { isList } from '../data/columns/vectors.js';
import type { DeviceBuffer } from '../data/matrix.js';
import { bytesOf } from '../data/memory.js';
import type { Missing } from '../data/transforms/missing-values.js';
import { MISSING_VALUES, type MissingValues } from '../data/transforms/missing-values.js';
import { BACKENDS, type BackendName } from '../engine/session.js';
import { type OptionSpec, type OptionSpecs, oneOf, SWITCH, wholeNumber } from '../option-spec.js';

/** `GPUDevice` in a program that has WebGPU's types. Other programs need none. */
type Device = typeof globalThis extends { GPUDevice: { prototype: infer Known } } ? Known : object;

/** Where and how any call runs. */
export interface RunOptions {
  /**
   * Where to compute. `'auto'` takes a hardware GPU for a large job, and otherwise `'simd'`. Any other runs, or fails
   * with the reason.
   */
  backend?: BackendName | 'auto';
  /** Your own WebGPU device. It is never destroyed. */
  device?: Device;
  /** The most threads for `'simd'`. By default, one per core. */
  threads?: number;
  /**
   * The most memory to use, in bytes or as text such as `'256MB'`. Rows that do not fit are kept in a temporary file.
   * Default: the machine's memory.
   */
  memoryLimit?: number | string;
  /**
   * What to do with a row that holds NaN, null or undefined: `'error'`; `'skip'` it and label it −1;
   * or `'keep'` it, and cluster it by the values that it has.
   */
  missing?: Missing;
  /** More values that mean missing, such as `[-9999]`. A model remembers them. */
  missingValues?: MissingValues;
  /** Cancels the call, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export const RUN_OPTIONS: OptionSpecs<RunOptions> = {
  backend: { help: 'where to compute', default: 'auto', ...oneOf('auto', ...BACKENDS) },
  threads: { help: 'the most threads for simd (default: one per core)', ...wholeNumber(1, 256), kind: 'resource' },
  memoryLimit: {
    help: "rows past this much memory are kept on disk (default: the machine's)",
    expects: "a size of 64KB or more, in bytes or as in '256MB'",
    accepts: (value) => !Number.isNaN(bytesOf(value)),
    kind: 'resource',
  },
  missing: { help: 'what to do with incomplete rows', default: 'error', ...oneOf('error', 'skip', 'keep') },
  missingValues: MISSING_VALUES,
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

export const SEED: OptionSpec = { help: 'the seed of all random choices', default: 0, ...wholeNumber(0, 2 ** 32 - 1) };

export const WEIGHTS: OptionSpec = {
  help: 'a weight per row',
  expects: 'an array with a number per row',
  accepts: isList,
  kind: 'object',
};

/** The options of `model.predict`. */
export interface PredictOptions extends RunOptions {
  /** Each row's kernel value with itself, for a model of a precomputed kernel. By default it is estimated. */
  diagonal?: ArrayLike<number>;
  /** Gives only each row's so many largest memberships, with their clusters. 0 gives the labels alone. Default: all. */
  top?: number;
  /** Whether to give each row's distance from each cluster too. Default false. */
  distances?: boolean;
}

/** The options of a `model.predict` whose results stay on the GPU. */
export interface PredictIntoOptions extends Omit<PredictOptions, 'top' | 'distances'> {
  /** Buffers of `device` with the usage `STORAGE`, which get the results. */
  into: {
    /** Gets an i32 label for each row. */
    labels?: DeviceBuffer;
    /** Gets the f32 memberships, as rows × clusters. */
    memberships?: DeviceBuffer;
  };
}

export const PREDICT_OPTIONS: OptionSpecs<PredictOptions> = {
  ...RUN_OPTIONS,
  top: { help: "only each row's so many largest memberships; 0 gives labels alone (default: all)", ...wholeNumber(0) },
  distances: { help: "also each row's distance from each cluster", ...SWITCH },
  diagonal: { ...WEIGHTS, help: "each row's kernel value with itself" },
};
