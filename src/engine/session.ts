/** What a back end is asked for, and what it offers once it has a data set loaded. */

import type { Dataset } from '../data/dataset.js';
import type { Budget } from '../data/memory.js';
import type { Points } from '../math/arrays.js';
import type { Loop, LoopPlan, Movement } from './loop.js';
import type { Outlook } from './outlook.js';
import type { Assignment, BufferAssignment, Prototypes, Recipe, ReductionName, Sums } from './passes.js';
import type { ListOutputs, ListRecipe } from './short-lists.js';

export const BACKENDS = ['webgpu', 'gpujs', 'simd', 'reference'] as const;
export type BackendName = (typeof BACKENDS)[number];

export function isGpu(backend: BackendName): boolean {
  return backend === 'webgpu' || backend === 'gpujs';
}

/** What alternating optimisation needs of a data set. */
export interface Sweeper {
  readonly backend: BackendName;
  /** The relative rounding error of the back end's numbers. */
  readonly epsilon: number;
  sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums>;
  /** A loop that stays on the device, where the back end has one for this plan. */
  loop?(plan: LoopPlan): Promise<Loop | null>;
  /** Measures how far the centers moved. It is needed where they are not points in Euclidean space. */
  movement?(before: Prototypes, after: Prototypes): Promise<Movement>;
}

/** A sweeper whose passes have other recipes than they are asked for. */
export function sweeperWith(inner: Sweeper, recipeFor: (recipe: Recipe, clusters: number) => Recipe): Sweeper {
  return {
    get backend(): BackendName {
      return inner.backend;
    },
    get epsilon(): number {
      return inner.epsilon;
    },
    sweep: (recipe, prototypes) => inner.sweep(recipeFor(recipe, prototypes.clusters), prototypes),
    loop: async (plan) => inner.loop?.({ ...plan, recipe: recipeFor(plan.recipe, plan.start.clusters) }) ?? null,
  };
}

/** One data set, loaded on one back end. */
export interface Session extends Sweeper {
  assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void>;
  /** Finds each row's short list, and gives whatever `into` asks for. */
  searchLists(recipe: ListRecipe, prototypes: Prototypes, into: ListOutputs): Promise<void>;
  /** Assigns into buffers of the back end's device. Says whether it could. */
  assignToBuffers?(recipe: Recipe, prototypes: Prototypes, into: BufferAssignment): Promise<boolean>;
  /**
   * Reduces each row's squared Euclidean distances D from some targets to one number, with s = `scalars[0]`:
   * - `within`: Σ s over the targets with D < `scalars[1]`.
   * - `nearest`: the least D.
   * - `denser`: the least D among the targets whose s exceeds the row's weight; `NO_DISTANCE` or more if none does.
   * - `lengths`: Σ s √D.
   */
  pairwise(reduction: ReductionName, targets: Prototypes): Promise<ArrayLike<number>>;
  /**
   * Each query's k nearest rows in each orthant around it, where the back end has that pass. On a CPU, a tree does
   * better.
   */
  orthants?(queries: Points, k: number): Promise<Int32Array | undefined>;
  close(): Promise<void>;
}

/** A back end that was chosen for some work. */
export interface Choice {
  readonly backend: BackendName;
  /** Why it was chosen, as a sentence. */
  readonly reason: string;
}

export type ChosenSession = Session & Choice;

export const F32_EPSILON = 2 ** -23;

/** Overrides for sizes that are otherwise measured or derived. They change no result beyond rounding. */
export interface Tuning {
  /** Iterations in a batch. */
  batch?: number;
  /** The most bytes of rows in one buffer or WebAssembly memory. */
  shardBytes?: number;
  /** The most rows × features × clusters in one dispatch or block. */
  pieceWork?: number;
  /** How long to work between two looks at the signal, in milliseconds. */
  sliceMs?: number;
  /** Whose tile sizes to use on a GPU. */
  tiles?: 'hardware' | 'software';
}

export interface SessionRequest {
  dataset: Dataset;
  /** The largest number of clusters that will be asked for. */
  clusters: number;
  threads?: number;
  budget: Budget;
  tuning: Tuning;
  outlook: Outlook;
}

/** The length of one slice of work, in milliseconds: far below a driver's watchdog, and quick to cancel. */
export const SLICE_MS = 100;
