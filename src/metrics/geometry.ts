/** What the validity indices need of rows, whatever their form: Euclidean distances and means. */

import type { Sample } from '../data/points.js';
import type { Execution } from '../engine/select.js';
import { squaredDistance } from '../math/arrays.js';
import { reducePairs, TARGETS, withRows } from '../rows/host-passes.js';

export interface WeightedRows {
  rows: number;
  weights: Float64Array;
}

/** Goes through the rows that have weight and a cluster. */
export type EachLabelled<Rows> = (use: (rows: Rows, row: number, label: number) => void) => Promise<void>;

/** Gives each row's sum of distances from some targets among the same rows, by their weights. */
type LengthsFrom = (targets: readonly number[]) => Promise<Float64Array>;

export interface Geometry<Rows> {
  /** Gives the squared distance of a row from one of some points. */
  distancesFrom(points: Float64Array, features: number): (rows: Rows, row: number, point: number) => number;
  /** The weight of each cluster's rows, and their mean. */
  means(each: EachLabelled<Rows>, clusters: number, features: number): Promise<Record<'sizes' | 'means', Float64Array>>;
  /** Readies the distances among some rows, for as long as `use` takes. It asks once for each cluster. */
  withPairs(
    rows: Rows,
    clusters: number,
    execution: Execution,
    use: (from: LengthsFrom) => Promise<void>,
  ): Promise<void>;
}

/** Each cluster's rows are filled up to whole chunks. Past so many targets in all, the chunks are small. */
const MOST_PADDED = 2 ** 16;

export const DENSE_GEOMETRY: Geometry<Sample> = {
  distancesFrom: (points, features) => (rows, row, point) => squaredDistance(rows.values, row, points, point, features),

  async means(each, clusters, features) {
    const sizes = new Float64Array(clusters);
    const means = new Float64Array(clusters * features);
    await each(({ values, weights }, row, label) => {
      sizes[label] += weights[row];
      for (let j = 0, at = label * features; j < features; j++, at++)
        means[at] += (weights[row] / sizes[label]) * (values[row * features + j] - means[at]);
    });
    return { sizes, means };
  },

  withPairs(sample, clusters, execution, use) {
    const chunk = clusters * TARGETS.usual > MOST_PADDED ? TARGETS.few : TARGETS.usual;
    return withRows(sample, sample.rows, execution, (session) =>
      use((targets) => reducePairs(session, 'lengths', sample, targets, (row) => [sample.weights[row]], chunk)),
    );
  },
};
