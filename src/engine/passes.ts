import { sum } from '../math/arrays.js';
import type { DistanceName, RuleName, SumsName } from './parts.js';
import { DISTANCES } from './parts.js';

export type ReductionName = 'within' | 'nearest' | 'denser' | 'lengths';

/** The constants of a rule. They have no unit: whatever has one is among the prototypes' scalars. */
export interface RuleConstants {
  /** The exponent of memberships. */
  m: number;
  /** The exponent of typicalities. */
  eta: number;
  /** The weights of memberships and of typicalities. */
  a: number;
  b: number;
  /** The baseline membership. */
  alpha: number;
}

/** How a row's squared distances become its memberships and its weights in the sums. */
export interface Rule extends Partial<RuleConstants> {
  name: RuleName;
}

export function constantsOf({ m = 2, eta = 2, a = 1, b = 1, alpha = 0 }: Rule): RuleConstants {
  return { m, eta, a, b, alpha };
}

export interface Recipe {
  distance: DistanceName;
  rule: Rule;
  sums: SumsName;
  /** The number of pieces of a polyline. */
  pieces?: number;
  /** Present if a row meets only its nearest centers. `engine/short-lists.ts` has the contract of such passes. */
  shortList?: ShortList;
}

export interface ShortList {
  /** How many centers a row's list has, and in how many of those it has memberships. */
  length: number;
  nearest: number;
  /** With groups, a row's list comes from its nearest few groups alone. Without, it has the true nearest centers. */
  probing: Probing | null;
  /** Whether the prototypes' last scalar is a price, which is added to each distance from them. It takes no groups. */
  isPriced?: boolean;
}

export interface Probing {
  /** The first cluster of each group of consecutive ones, and then the number of clusters. */
  starts: readonly number[];
  /** How many groups a row is compared with: those whose centers have the nearest means. */
  probes: number;
}

/** The multiple of η at which the banded rule ends. */
export const CUT_OFF = 16;
/** The iterations that find a row's nearest point on an ellipse, and on a quadric. */
export const ELLIPSE_STEPS = 4;
export const QUADRIC_STEPS = 14;

export interface Prototypes {
  clusters: number;
  /** The centers, as clusters × features. */
  centers: Float64Array;
  /** The feature weights or the whitening matrix of the distance, as clusters × `geometryCount`. */
  geometry: Float64Array;
  /**
   * The rule's own numbers for each cluster, as `scalars[k][cluster]`, at most `SCALARS` of them. Each rule says what
   * it keeps there.
   */
  scalars: Float64Array[];
}

export const SCALARS = 3;

export function pointPrototypes(centers: Float64Array, clusters: number): Prototypes {
  return { clusters, centers, geometry: new Float64Array(0), scalars: [] };
}

/** How many numbers a prototype's geometry has. */
export function geometryCount(
  { distance, pieces = 0 }: Pick<Recipe, 'distance' | 'pieces'>,
  features: number,
  categories: number = 0,
): number {
  return DISTANCES[distance].geometry({ features, categories }, pieces);
}

/** How many times over a search for the nearest point works on a prototype's numbers. */
const SEARCH_STEPS = 4;

/** What one distance costs, in features of a Euclidean one. */
export function termsOf(recipe: Recipe, features: number): number {
  const fields = features + geometryCount(recipe, features) + SCALARS;
  return { terms: fields, 'look-ups': features, search: SEARCH_STEPS * fields }[DISTANCES[recipe.distance].work];
}

/** What a sweep adds up for each cluster. The sums of shards add up to the sums of the whole. */
export interface Sums {
  /**
   * The sums that are one number for each cluster: `tallies[MASS][cluster]` and so on. Those after `COST` are the
   * rule's own.
   */
  tallies: Float64Array[];
  /** The weighted moments, as clusters × the count that `SUMS` gives. */
  moments: Float64Array;
}

/** The index of the tally Σ weight. */
export const MASS = 0;
/** The index of the tally Σ weight · squared distance. */
export const SCATTER = 1;
/** The index of the tally that is a cluster's part of the objective, for the rules where that is not the scatter. */
export const COST = 2;
/** The index of the banded rule's own tally, the sum of central members. */
export const CENTRAL = 3;

/** The mass at or below which a cluster is empty: f32 cannot hold the weights that would place it. */
export const LEAST_MASS = 2 ** -110;

export function objectiveOf({ tallies }: Sums): number {
  return sum(tallies[COST] ?? tallies[SCATTER]);
}

/** Where `assign` writes. Only the arrays that are present are filled. */
export interface Assignment {
  /** The cluster of largest membership; the first of them in a tie. */
  labels: Int32Array;
  /** Each row's sum of typicalities. */
  totals?: Float32Array | Float64Array;
  /** The memberships, as rows × clusters. */
  memberships?: Float32Array | Float64Array;
  typicalities?: Float32Array | Float64Array;
}

/** Where an assignment writes if its results stay on the device: a caller's `GPUBuffer`s. */
export interface BufferAssignment {
  /** An i32 for each row. */
  labels?: object;
  /** f32 memberships, as rows × clusters. */
  memberships?: object;
  /** A row whose typicalities add up to no more than this gets the label −1. 0 makes none. */
  outlierThreshold?: number;
}

/** The recipe whose distance `pairwise` uses. */
export const PAIRWISE: Recipe = euclidean({ name: 'hard' });
export const NO_DISTANCE = 2 ** 127;

/** A squared distance that f32 cannot tell from 0 at the data's spread, which is about 1. */
export const ON_CENTER = 2 ** -48;

export function euclidean(rule: Rule): Recipe {
  return { distance: 'euclidean', rule, sums: 'means' };
}

/**
 * The recipe of Euclidean means for incomplete rows: the partial distances of Hathaway and Bezdek (2001).
 * Filling each missing value with the center's own value has the fixed points of their update,
 * and leaves the sums as every update expects them.
 */
export function forIncompleteRows(recipe: Recipe): Recipe {
  if (recipe.distance !== 'euclidean' || recipe.sums !== 'means')
    throw new Error(
      `The distance '${recipe.distance}' with the sums '${recipe.sums}' has no form for incomplete rows.`,
    );
  return { ...recipe, distance: 'partial', sums: 'filled' };
}
