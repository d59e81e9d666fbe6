import type { Embedding } from '../data/embedding.js';
import type { Data } from '../data/matrix.js';
import type { Recipe } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import { runFit } from './fit.js';
import type { Form } from './form.js';
import type { Job } from './job.js';
import type { Details, Model } from './model.js';
import type { OptionSpecs } from './option-spec.js';
import type { CommonOptions } from './options.js';
import { POINTS } from './points.js';
import type { Stored } from './stored.js';

export interface Outcome<Params> {
  run: Run;
  /** The options that the algorithm resolved itself. */
  params: Partial<Params>;
  details?: Details;
  /** What the model keeps, where that is not just the run's prototypes. */
  stored?: Stored;
}

/**
 * All that makes one algorithm. `Options` are its own, beside the common ones. `Params` are those options once nothing
 * is left to choose, as a model keeps them.
 */
export interface Algorithm<Options = Record<string, unknown>, Params = Options> {
  name: string;
  summary: string;
  options: OptionSpecs<Options>;
  /** Where its defaults for the common options differ. */
  defaults?: Pick<CommonOptions, 'scale' | 'init' | 'restarts'>;
  maxFeatures?: number;
  /** Whether it has one way to start, and finds the number of clusters itself. */
  findsClusters?: boolean;
  form: Form<Options>;
  embedding?(options: Options): Embedding | null;
  /** The parts of its passes. With the prototypes, it is all that `predict` needs. */
  recipe(params: Params): Recipe;
  run(job: Job, options: Options): Promise<Outcome<Params>>;
}

/** An algorithm as users call it. */
export type Fitter<Options> = (data: Data, options?: CommonOptions & Partial<Options>) => Promise<Model>;

/** Options with the fuzzifier chosen. */
export type Chosen<Options> = Omit<Options, 'm'> & { m: number };

const definitions: WeakMap<object, Algorithm> = new WeakMap();

export function define<Options, Params = Options>(
  algorithm: Omit<Algorithm<Options, Params>, 'form'> & { form?: Form<Options> },
): Fitter<Options> {
  const erased = { form: POINTS, ...algorithm } as unknown as Algorithm;
  const fitter: Fitter<Options> = (data, options) => runFit(erased, data, options ?? {});
  definitions.set(fitter, erased);
  return fitter;
}

export function definitionOf(fitter: object): Algorithm {
  return definitions.get(fitter) as Algorithm;
}
