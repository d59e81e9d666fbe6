import type { Execution } from '../backends/host-rows.js';
import type { Embedding } from '../data/embedding.js';
import type { Data } from '../data/matrix.js';
import type { Recipe } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import type { Warning } from '../errors.js';
import { alternate } from '../fitting/alternate.js';
import { runFit } from '../fitting/fit.js';
import type { CommonOptions, Settings } from '../fitting/options.js';
import { POINT_CENTERS } from '../fitting/point-space.js';
import type { TrainingData } from '../fitting/prepare.js';
import type { Solver } from '../fitting/solver.js';
import type { Model, ModelDetails } from '../model/model.js';
import type { AlternatingRepresentation, Representation, SearchSpace } from '../model/representation.js';
import type { StoredPrototypes } from '../model/stored.js';
import type { OptionSpecs } from '../option-spec.js';

type Anything = Record<string, unknown>;

export interface Solution<Params> {
  run: Run;
  /** The options that the algorithm resolved itself. */
  params: Partial<Params>;
  details?: ModelDetails;
  /** What the model keeps, where that is not just the run's prototypes. */
  stored?: StoredPrototypes;
}

export type Solve<Options = Anything, Params = Options> = (
  solver: Solver,
  options: Options,
) => Promise<Solution<Params>>;

/** A fit whose data has been checked. */
export interface FitContext extends TrainingData {
  algorithm: Algorithm;
  settings: Settings;
  /** The number of clusters that an algorithm which can find it was asked for, if any. */
  wanted?: number;
  execution: Execution;
  /** Those so far. Back ends add to them. */
  warnings: Warning[];
  /** Gets the centers after each batch of iterations, in the data's units. The fit waits for it. */
  watch?(centers: number[][]): Promise<void>;
  /** Hands those to `onWarning`, before the long part begins. */
  announce(): void;
  atEnd(close: () => unknown): void;
}

/** All of a model but what comes from labelling the rows. */
export interface FitResult<Params = Anything> extends Omit<Solution<Params>, 'run'> {
  stored: StoredPrototypes;
  iterations: number;
  converged: boolean;
  objective: number;
  warnings?: Warning[];
  /** One that is still open, and can label the rows. */
  space?: SearchSpace;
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
  representation: Representation<Options> | Representation;
  embedding?(options: Options): Embedding | null;
  /** The parts of its passes. With what is stored, it is all that `predict` needs. */
  recipe(params: Params): Recipe;
  search(context: FitContext, options: Options): Promise<FitResult<Params>>;
}

/** One that learns by alternating optimisation alone. Its form is by default that of points. */
export interface AlternatingAlgorithm<Options = Anything, Params = Options>
  extends Omit<Algorithm<Options, Params>, 'representation' | 'search'> {
  representation?: AlternatingRepresentation<Options> | AlternatingRepresentation;
  run: Solve<Options, Params>;
}

/** An algorithm as users call it. */
export type Fitter<Options, Value = number> = (
  data: Data,
  options?: CommonOptions<Value> & Partial<Options>,
) => Promise<Model<Value>>;

/** Options with the fuzzifier chosen. */
export type WithFuzzifier<Options> = Omit<Options, 'm'> & { m: number };

const definitions: WeakMap<object, Algorithm> = new WeakMap();

export function define<Options, Params = Options, Value = number>(
  given: AlternatingAlgorithm<Options, Params> | Algorithm<Options, Params>,
): Fitter<Options, Value> {
  const definition = given as unknown as AlternatingAlgorithm;
  const { representation = POINT_CENTERS, run } = definition;
  const algorithm: Algorithm = {
    search: (context) => alternate(representation, run, context),
    ...definition,
    representation,
  };
  const fitter: Fitter<Options, Value> = (data, options) =>
    runFit(algorithm, data, options ?? {}) as Promise<Model<Value>>;
  definitions.set(fitter, algorithm);
  return fitter;
}

export function definitionOf(fitter: object): Algorithm {
  return definitions.get(fitter) as Algorithm;
}
