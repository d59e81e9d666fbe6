/** Validity indices that are sums over the rows. They are taken in f64, with Euclidean distances, a chunk at a time. */

import type { Sample } from '../data/points.js';
import type { Prototypes } from '../engine/passes.js';
import { squaredDistance, sum } from '../math/arrays.js';
import type { EachLabelled, Geometry, WeightedRows } from './geometry.js';

/** Rows with their labels, and with their memberships and any typicalities as rows × clusters. */
export interface PartitionedRows<Rows = Sample> {
  sample: Rows;
  labels: Int32Array;
  memberships: Float32Array | Float64Array;
  typicalities?: Float32Array | Float64Array;
}

/** A partition that can be read more than once. */
export interface Partition<Rows = Sample> {
  geometry: Geometry<Rows>;
  prototypes: Prototypes;
  m: number;
  /** The weight of a single row. */
  unitWeight: number;
  chunks(): AsyncIterable<PartitionedRows<Rows>> | Iterable<PartitionedRows<Rows>>;
}

export interface SoftIndices {
  partitionCoefficient: number;
  partitionEntropy: number;
  typicalityCoefficient: number;
  typicalityEntropy: number;
  xieBeni: number;
}

export async function softIndices<Rows extends WeightedRows>({
  geometry,
  prototypes,
  m,
  chunks,
}: Partition<Rows>): Promise<SoftIndices> {
  const { clusters, centers } = prototypes;
  const features = centers.length / clusters;
  const total = { weight: 0, squares: 0, entropy: 0, typicalSquares: 0, typicalEntropy: 0, compactness: 0 };
  const fromCenter = geometry.distancesFrom(centers, features);
  let typical = false;
  for await (const { sample, memberships, typicalities } of chunks()) {
    typical = typicalities !== undefined;
    total.weight += sum(sample.weights);
    for (let at = 0; at < memberships.length; at++) {
      const row = Math.floor(at / clusters);
      const weight = sample.weights[row];
      const u = memberships[at];
      const t = typicalities?.[at] ?? 0;
      total.squares += weight * u * u;
      total.typicalSquares += weight * t * t;
      if (t > 0) total.typicalEntropy -= weight * t * Math.log(t);
      if (u === 0) continue;
      total.entropy -= weight * u * Math.log(u);
      total.compactness += weight * u ** m * fromCenter(sample, row, at % clusters);
    }
  }
  let separation = clusters > 1 ? Number.POSITIVE_INFINITY : Number.NaN;
  for (let i = 0; i < clusters; i++) {
    for (let k = 0; k < i; k++)
      separation = Math.min(separation, squaredDistance(centers, i, centers, k, features, separation));
  }
  return {
    partitionCoefficient: total.squares / total.weight,
    partitionEntropy: total.entropy / total.weight,
    typicalityCoefficient: typical ? (total.squares + total.typicalSquares) / total.weight : Number.NaN,
    typicalityEntropy: typical ? (total.entropy + total.typicalEntropy) / total.weight : Number.NaN,
    xieBeni: total.compactness / (total.weight * separation),
  };
}

export interface HardIndices {
  calinskiHarabasz: number;
  daviesBouldin: number;
  wb: number;
}

/**
 * The indices that come from the labels alone, and the means of the rows that bear them. Outliers and empty clusters
 * take no part.
 */
export async function hardIndices<Rows extends WeightedRows>({
  geometry,
  prototypes,
  unitWeight,
  chunks,
}: Partition<Rows>): Promise<HardIndices> {
  const { clusters } = prototypes;
  const features = prototypes.centers.length / clusters;
  const eachLabelled: EachLabelled<Rows> = async (use) => {
    for await (const { sample, labels } of chunks()) {
      for (let row = 0; row < sample.rows; row++)
        if (labels[row] >= 0 && sample.weights[row] > 0) use(sample, row, labels[row]);
    }
  };
  const { sizes, means } = await geometry.means(eachLabelled, clusters, features);
  const fromMean = geometry.distancesFrom(means, features);
  const radii = new Float64Array(clusters);
  let within = 0;
  await eachLabelled((sample, row, label) => {
    const squared = fromMean(sample, row, label);
    within += sample.weights[row] * squared;
    radii[label] += (sample.weights[row] / sizes[label]) * Math.sqrt(squared);
  });
  const present = [...sizes.keys()].filter((i) => sizes[i] > 0);
  const total = sum(sizes);
  const grandMean = new Float64Array(features);
  for (const i of present) for (let j = 0; j < features; j++) grandMean[j] += sizes[i] * means[i * features + j];
  for (let j = 0; j < features; j++) grandMean[j] /= total;
  const between = sum(present.map((i) => sizes[i] * squaredDistance(means, i, grandMean, 0, features)));
  const likeness = (i: number, k: number): number =>
    (radii[i] + radii[k]) / Math.sqrt(squaredDistance(means, i, means, k, features));
  const worst = present.map((i) =>
    present.reduce((most, k) => (k === i ? most : Math.max(most, likeness(i, k))), Number.NEGATIVE_INFINITY),
  );
  const count = present.length > 1 ? present.length : Number.NaN;
  return {
    calinskiHarabasz: (between / (count - 1)) * ((total / unitWeight - count) / within),
    daviesBouldin: sum(worst) / count,
    wb: (count * within) / between,
  };
}
