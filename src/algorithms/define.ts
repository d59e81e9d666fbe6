import type { Venue } from '../backends/host-rows.js';
import type { Embedding } from '../data/embedding.js';
import type { Data } from '../data/matrix.js';
import type { Recipe } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import type { Warning } from '../errors.js';
import { alternate } from '../fitting/alternate.js';
import { runFit } from '../fitting/fit.js';
import type { CommonOptions, Settings } from '../fitting/options.js';
import { POINTS } from '../fitting/point-space.js';
import type { Prepared } from '../fitting/prepare.js';
import type { Job } from '../fitting/solver.js';
import type { Details, Model } from '../model/model.js';
import type { Form, Space, SweptForm } from '../model/representation.js';
import type { Stored } from '../model/stored.js';
import type { OptionSpecs } from '../option-spec.js';

type Anything = Record<string, unknown>;

export interface Outcome<Params> {
  run: Run;
  /** The options that the algorithm resolved itself. */
  params: Partial<Params>;
  details?: Details;
  /** What the model keeps, where that is not just the run's prototypes. */
  stored?: Stored;
}

export type Runner<Options = Anything, Params = Options> = (job: Job, options: Options) => Promise<Outcome<Params>>;

/** A fit whose data has been checked. */
export interface Learning extends Prepared {
  algorithm: Algorithm;
  settings: Settings;
  /** The number of clusters that an algorithm which can find it was asked for, if any. */
  wanted?: number;
  venue: Venue;
  /** Those so far. Back ends add to them. */
  warnings: Warning[];
  /** Gets the centers after each batch of iterations, in the data's units. The fit waits for it. */
  watch?(centers: number[][]): Promise<void>;
  /** Hands those to `onWarning`, before the long part begins. */
  announce(): void;
  atEnd(close: () => unknown): void;
}

/** All of a model but what comes from labelling the rows. */
export interface Learned<Params = Anything> extends Omit<Outcome<Params>, 'run'> {
  stored: Stored;
  iterations: number;
  converged: boolean;
  objective: number;
  warnings?: Warning[];
  /** One that is still open, and can label the rows. */
  space?: Space;
}

/**
 * All that makes one algorithm. `Options` are its own, beside the common ones. `Params` are those options once nothing
 * is left to choose, as a model keeps them.
 */
export interface Algorithm<Options = Anything, Params = Options> {
  name: string;
  summary: string;
  options: OptionSpecs<Options>;
  /** Where its defaults for the common options differ. */
  defaults?: Pick<CommonOptions, 'scale' | 'init' | 'restarts' | 'maxIterations' | 'tolerance'>;
  minFeatures?: number;
  maxFeatures?: number;
  /** Whether it has one way to start, and finds the number of clusters itself. */
  findsClusters?: boolean;
  /** If it has no runs that a checkpoint could save: what to do instead. */
  withoutCheckpoint?: string;
  form: Form<Options> | Form;
  embedding?(options: Options): Embedding | null;
  /** The parts of its passes. With what is stored, it is all that `predict` needs. */
  recipe(params: Params): Recipe;
  learn(learning: Learning, options: Options): Promise<Learned<Params>>;
}

/** One that learns by alternating optimisation alone. Its form is by default that of points. */
export interface Alternating<Options = Anything, Params = Options>
  extends Omit<Algorithm<Options, Params>, 'form' | 'learn'> {
  form?: SweptForm<Options> | SweptForm;
  run: Runner<Options, Params>;
}

/** An algorithm as users call it. */
export type Fitter<Options, Value = number> = (
  data: Data,
  options?: CommonOptions<Value> & Partial<Options>,
) => Promise<Model<Value>>;

/** Options with the fuzzifier chosen. */
export type Chosen<Options> = Omit<Options, 'm'> & { m: number };

const definitions: WeakMap<object, Algorithm> = new WeakMap();

export function define<Options, Params = Options, Value = number>(
  given: Alternating<Options, Params> | Algorithm<Options, Params>,
): Fitter<Options, Value> {
  const definition = given as unknown as Alternating;
  const { form = POINTS, run } = definition;
  const algorithm: Algorithm = { learn: (learning) => alternate(form, run, learning), ...definition, form };
  const fitter: Fitter<Options, Value> = (data, options) =>
    runFit(algorithm, data, options ?? {}) as Promise<Model<Value>>;
  definitions.set(fitter, algorithm);
  return fitter;
}

export function definitionOf(fitter: object): Algorithm {
  return definitions.get(fitter) as Algorithm;
}
