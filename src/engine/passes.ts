/**
 * The contract between algorithms and back ends. An algorithm names its parts in a `Recipe`; a back end runs passes
 * over the rows with those parts, and knows no algorithm. All numbers here are in working coordinates.
 */
import type { Dataset } from '../data/dataset.js';

export type BackendName = 'webgpu' | 'simd' | 'reference';

/** Each name is a file in `shaders/` and in each back end. */
export type DistanceName = 'euclidean';
export type RuleName = 'hard' | 'fuzzy';
export type SumsName = 'means';

/** How a row's squared distances become its memberships and its weights in the sums. */
export interface Rule {
  name: RuleName;
  /** The fuzzifier, for the rules that have one. */
  m?: number;
}

export interface Recipe {
  distance: DistanceName;
  rule: Rule;
  sums: SumsName;
}

export interface Prototypes {
  clusters: number;
  /** clusters × features. */
  centers: Float64Array;
}

/** What a sweep adds up for each cluster. The sums of shards add up to the sums of the whole. */
export interface Sums {
  /** `tallies[MASS][cluster]` and so on. */
  tallies: Float64Array[];
  /** clusters × `momentCount`. For `means`, Σ weight · row. */
  moments: Float64Array;
}

/** Σ weight. */
export const MASS = 0;
/** Σ weight · squared distance. */
export const SCATTER = 1;

/** A cluster with no more mass than this is empty: f32 cannot hold the weights that would place it. */
export const LEAST_MASS = 2 ** -110;

export function tallyCount(_rule: Rule): number {
  return 2;
}

export function momentCount(_sums: SumsName, features: number): number {
  return features;
}

export function objectiveOf({ tallies }: Sums): number {
  return tallies[SCATTER].reduce((sum, scatter) => sum + scatter, 0);
}

/** Where `assign` writes. Only the arrays that are present are filled. */
export interface Assignment {
  /** The cluster of largest membership; the first of them in a tie. */
  labels: Int32Array;
  /** rows × clusters. */
  memberships?: Float32Array | Float64Array;
}

/** The step from a sweep's sums to the next prototypes. */
export interface Update {
  /** The file in `shaders/update/` that does the same on a device. Without one, the update runs on the host. */
  shader?: 'mean';
  apply(prototypes: Prototypes, sums: Sums): Prototypes;
}

/** One iteration: the objective before its update, and the farthest that the update moved a center. */
export interface Step {
  objective: number;
  shift: number;
}

export interface LoopPlan {
  recipe: Recipe;
  update: Update;
  start: Prototypes;
  /** The loop has converged when no center moves farther than this, give or take rounding. Null never converges. */
  threshold: number | null;
}

/** Alternating optimisation in progress. */
export interface Loop {
  /** Runs up to `iterations` more. Once it has converged it runs no further, so batches may be of any size. */
  advance(iterations: number): Promise<{ steps: Step[]; converged: boolean }>;
  prototypes(): Promise<Prototypes>;
}

/** One data set, loaded on one back end. */
export interface Session {
  readonly backend: BackendName;
  /** The relative rounding error of its numbers. */
  readonly epsilon: number;
  sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums>;
  assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void>;
  /** A loop that stays on the device, where the back end has one for this plan. */
  loop?(plan: LoopPlan): Promise<Loop | null>;
  close(): Promise<void>;
}

/** Rounding alone can move a center by this many times `epsilon` times its length. */
export const ROUNDING_STEPS = 4;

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
  tuning: Tuning;
}

/** Work is handed over in slices of about this long: far below a driver's watchdog, and quick to cancel. */
export const SLICE_MS = 100;
