/** The parts in a pass, as the reference back end writes them: one row at a time, in f64. */

import type { KernelFunction } from '../../engine/kernel-product.js';
import type { Prototypes, RuleConstants } from '../../engine/passes.js';
import type { Points } from '../../math/arrays.js';

/** The squared distance from a row to a cluster. Once it is past `limit`, any value past that will do. */
export type Distance = (row: Float64Array, prototypes: Prototypes, cluster: number, limit?: number) => number;

/** What a rule makes of one row. Each array has an entry per cluster. */
export interface Shares {
  memberships: Float64Array;
  typicalities: Float64Array;
  /** The row's weight in each cluster's sums. */
  weights: Float64Array;
  /** The row's terms in the tallies from `COST` on. */
  terms: Float64Array[];
}

export type Membership = (
  distances: Float64Array,
  shares: Shares,
  constants: RuleConstants,
  scalars: readonly Float64Array[],
) => void;

/** Adds a row to one cluster's moments. */
export type Accumulate = (
  row: Float64Array,
  weight: number,
  moments: Float64Array,
  prototypes: Prototypes,
  cluster: number,
  distance: Distance,
) => void;

export type Reduction = (distances: Float64Array, scalars: readonly Float64Array[], rowWeight: number) => number;

export type KernelValue = (
  kernel: KernelFunction,
  rows: Points,
  row: number,
  targets: Points,
  target: number,
) => number;

/** A distance to a curve in the plane. `rest` is the step from the nearest point to the row, until the next call. */
export type Matching = Distance & { rest(row: Float64Array, prototypes: Prototypes, cluster: number): Float64Array };

/** Makes a `Matching`. `find` gets the row's difference from the center, and the range of the cluster's geometry. */
export function matching(
  find: (x: number, y: number, geometry: Float64Array, first: number, end: number, rest: Float64Array) => void,
): Matching {
  const found = new Float64Array(2);
  const rest: Matching['rest'] = (row, { clusters, centers, geometry }, cluster) => {
    const size = geometry.length / clusters;
    find(
      row[0] - centers[2 * cluster],
      row[1] - centers[2 * cluster + 1],
      geometry,
      cluster * size,
      (cluster + 1) * size,
      found,
    );
    return found;
  };
  const distance: Distance = (row, prototypes, cluster) => rest(row, prototypes, cluster)[0] ** 2 + found[1] ** 2;
  return Object.assign(distance, { rest });
}

export function createShares(clusters: number, terms: number): Shares {
  const array = (): Float64Array => new Float64Array(clusters);
  return { memberships: array(), typicalities: array(), weights: array(), terms: Array.from({ length: terms }, array) };
}

/** A power, with short cuts: `**` is slow even for the exponents that need no work. */
export function raise(x: number, y: number): number {
  if (y === 1) return x;
  return y === 2 ? x * x : x ** y;
}

export function smallest(values: Float64Array): number {
  let least = values[0];
  for (let at = 1; at < values.length; at++) if (values[at] < least) least = values[at];
  return least;
}
