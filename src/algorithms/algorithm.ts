import type { Data } from '../data/matrix.js';
import type { Recipe } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import { runFit } from './fit.js';
import type { Job } from './job.js';
import type { Model } from './model.js';
import type { OptionSpecs } from './option-spec.js';
import type { CommonOptions } from './options.js';

/**
 * All that makes one algorithm. `Options` are its own, beside the common ones. `Params` are those options once nothing
 * is left to choose, as a model keeps them.
 */
export interface Algorithm<Options = Record<string, unknown>, Params = object> {
  name: string;
  summary: string;
  options: OptionSpecs<Options>;
  /** The parts of its passes. `predict` needs nothing more. */
  recipe(params: Params): Recipe;
  run(job: Job, options: Required<Options>): Promise<{ run: Run; params: Params }>;
}

/** An algorithm as users call it. */
export type Fitter<Options> = (data: Data, options?: CommonOptions & Options) => Promise<Model>;

const definitions: WeakMap<object, Algorithm> = new WeakMap();

export function define<Options, Params>(algorithm: Algorithm<Options, Params>): Fitter<Options> {
  const erased = algorithm as unknown as Algorithm;
  const fitter: Fitter<Options> = (data, options) => runFit(erased, data, options ?? {});
  definitions.set(fitter, erased);
  return fitter;
}

export function definitionOf(fitter: object): Algorithm {
  return definitions.get(fitter) as Algorithm;
}
