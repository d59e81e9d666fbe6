/**
 * Passes in which a row meets only a short list of centers: its nearest few. Nothing in them grows with rows × clusters
 * but the time of the search for those centers. They take the distances `euclidean`, `partial` and `kl`.
 *
 * With prices p, a list has the centers of least D + p. The rule then sees D + p − min (D + p) + min D, over the places
 * with memberships. So a row is as near to its first cluster as it truly is to any, and only the differences between
 * prices count. The lists and the sums have the distances without prices.
 */

import type { Points } from '../math/arrays.js';
import type { Prototypes, Recipe, ShortList, Sums } from './passes.js';

export type ListRecipe = Recipe & { shortList: ShortList };

type Floats = Float32Array | Float64Array;

/** The places of each row's list, as rows × length, the nearest first. A tie goes to the earlier center. */
export interface ListEntries {
  clusters: Int32Array;
  /** The squared distances. */
  distances: Floats;
  memberships?: Floats;
}

/** Where a search writes. Only what is present is filled. */
export interface ListOutputs {
  labels?: Int32Array;
  /** Each row's sum of memberships. */
  totals?: Floats;
  entries?: ListEntries;
  /** The sums of a sweep, which begin as `emptySums`. */
  sums?: Sums;
}

/** The index of the tally Σ row weight over the rows that have the cluster as their label. */
export const LABELLED = 3;
/** A sweep over short lists has these tallies under every rule: `MASS`, `SCATTER`, `COST` and `LABELLED`. */
export const LIST_TALLIES = 4;

export function emptySums({ clusters, centers }: Prototypes): Sums {
  const tallies = Array.from({ length: LIST_TALLIES }, () => new Float64Array(clusters));
  return { tallies, moments: new Float64Array(centers.length) };
}

/** Each group's head: the mean of its centers. */
export function headsOf({ clusters, centers }: Prototypes, starts: readonly number[]): Points {
  const features = centers.length / clusters;
  const rows = starts.length - 1;
  const values = new Float64Array(rows * features);
  for (let group = 0; group < rows; group++) {
    const share = 1 / (starts[group + 1] - starts[group]);
    for (let i = starts[group]; i < starts[group + 1]; i++)
      for (let j = 0; j < features; j++) values[group * features + j] += share * centers[i * features + j];
  }
  return { rows, features, values };
}

/**
 * A rule takes the places of a list for its clusters. All places share the first scalar, which is ν or δ². The second,
 * which the entropy rule adds to a cluster's distances, is added beforehand.
 */
export function placesOf({ shortList: { nearest } }: ListRecipe, { scalars }: Prototypes): Prototypes {
  const shared = scalars.map((own, k) => new Float64Array(nearest).fill(k === 0 ? own[0] : 0));
  return { clusters: nearest, centers: new Float64Array(nearest), geometry: new Float64Array(0), scalars: shared };
}

export function offsetsOf({ scalars }: Pick<Prototypes, 'scalars'>): Float64Array | undefined {
  return scalars[1];
}

export function pricesOf(
  { shortList }: ListRecipe,
  { scalars }: Pick<Prototypes, 'scalars'>,
): Float64Array | undefined {
  return shortList.isPriced ? scalars.at(-1) : undefined;
}

/** Adds a back end's sums, which are a record for each cluster: its tallies, its moments, and any padding. */
export function addRecords(records: Floats, { tallies, moments }: Sums): void {
  const clusters = tallies[0].length;
  const features = moments.length / clusters;
  const width = records.length / clusters;
  for (let i = 0; i < clusters; i++) {
    for (let k = 0; k < LIST_TALLIES; k++) tallies[k][i] += records[i * width + k];
    for (let j = 0; j < features; j++) moments[i * features + j] += records[i * width + LIST_TALLIES + j];
  }
}
