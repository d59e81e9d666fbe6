/**
 * Validity indices from distances alone. Sums of squares come from the pairs within a cluster, so under the Euclidean
 * metric they are the usual ones. The indices that need centers take the medoids.
 */

import { sum } from '../../../math/arrays.js';
import type { Indices } from '../../../metrics/compute.js';
import { shareOut } from '../model/memberships.js';
import type { Square } from '../search/square.js';

interface Medoids {
  /** Each row's distance from each medoid, as rows × clusters, and the distances among the medoids. */
  distances: ArrayLike<number>;
  between: number[][];
  m: number | null;
}

/** Adds Σ weight · d from one row to each cluster's rows, and gives Σ weight · d² to its own cluster and to all. */
function addLine({ size, values, weights }: Square, row: number, labels: Int32Array, lengths: Float64Array): number[] {
  let own = 0;
  let all = 0;
  for (let other = 0, at = row * size; other < size; other++, at++) {
    const length = weights[other] * values[at];
    lengths[labels[other]] += length;
    all += length * values[at];
    if (labels[other] === labels[row]) own += length * values[at];
  }
  return [own, all];
}

/** `unitWeight` is the weight of a single row. In a sample, each row is one. */
export function indicesOf(square: Square, { distances, between, m }: Medoids, unitWeight: number): Indices {
  const { size, weights, isWhole } = square;
  const clusters = between.length;
  const total = sum(weights);
  const labels = new Int32Array(size);
  const leads = new Float64Array(size);
  const [shares, sizes, radii, lengths] = [0, 1, 2, 3].map(() => new Float64Array(clusters));
  const sums = { squares: 0, entropy: 0, compactness: 0, widths: 0, fuzzyWidths: 0, leads: 0, within: 0, overall: 0 };
  for (let row = 0; row < size; row++) {
    const label = shareOut(distances, row * clusters, m, shares);
    labels[row] = label;
    sizes[label] += weights[row];
    radii[label] += weights[row] * distances[row * clusters + label];
    leads[row] = shares[label] - shares.reduce((most, own, i) => (i === label ? most : Math.max(most, own)), 0);
    for (const [i, share] of shares.entries()) {
      sums.squares += weights[row] * share ** 2;
      sums.entropy -= share > 0 ? weights[row] * share * Math.log(share) : 0;
      sums.compactness += weights[row] * share ** (m ?? 1) * distances[row * clusters + i] ** 2;
    }
  }
  const present = [...sizes.keys()].filter((i) => sizes[i] > 0);
  for (let row = 0; row < size; row++) {
    const weight = weights[row];
    if (weight === 0) continue;
    const label = labels[row];
    const [own, all] = addLine(square, row, labels, lengths.fill(0));
    const inside = lengths[label] / (sizes[label] - (isWhole ? Math.min(unitWeight, weight) : weight));
    const outside = Math.min(...present.filter((i) => i !== label).map((i) => lengths[i] / sizes[i]));
    // A row alone in its cluster has the width 0.
    const width = (outside - inside) / Math.max(inside, outside) || 0;
    sums.widths += weight * width;
    sums.fuzzyWidths += weight * leads[row] * width;
    sums.leads += weight * leads[row];
    sums.within += (weight * own) / (2 * sizes[label]);
    sums.overall += (weight * all) / (2 * total);
  }
  const count = present.length > 1 ? present.length : Number.NaN;
  const othersOf = (i: number): number[] => present.filter((k) => k !== i);
  const worst = present.map((i) =>
    Math.max(...othersOf(i).map((k) => (radii[i] / sizes[i] + radii[k] / sizes[k]) / between[i][k])),
  );
  const separation = Math.min(...present.map((i) => Math.min(...othersOf(i).map((k) => between[i][k]))));
  const explained = sums.overall - sums.within;
  const indices = {
    partitionCoefficient: sums.squares / total,
    partitionEntropy: sums.entropy / total,
    ...(count > 1 && {
      xieBeni: sums.compactness / (total * separation ** 2),
      calinskiHarabasz: (explained / (count - 1)) * ((total / unitWeight - count) / sums.within),
      daviesBouldin: sum(worst) / count,
      wb: (count * sums.within) / explained,
      silhouette: sums.widths / total,
      fuzzySilhouette: sums.fuzzyWidths / sums.leads,
    }),
  };
  return Object.fromEntries(Object.entries(indices).filter(([, value]) => Number.isFinite(value)));
}
