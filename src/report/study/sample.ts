/** A sample of the rows in which a rare cluster is seen too, with each row's distances from the clusters. */

import type { Matrix } from '../../data/matrix.js';
import { argmin, sum } from '../../math/arrays.js';
import { createRandom } from '../../math/random.js';
import type { Prediction } from '../../model/model.js';
import type { ModelRows, Row } from './rows.js';
import type { Survey } from './survey.js';
import { SKIPPED } from './totals.js';

export interface SampledRow extends Row {
  label: number;
  /** The cluster of its largest membership, and that membership. */
  strongest: { cluster: number; membership: number };
  /** The clusters that it was measured against: all, or its nearest few. */
  measured: readonly number[];
  /** The model's own squared distance from a cluster. For one that was not measured, the largest of those that were. */
  distanceTo(cluster: number): number;
}

/** The clusters, the largest, that are described in words. */
export const DESCRIBED = 128;
/** The share of a sample that is divided evenly among the described clusters and the outliers. */
const EVEN_SHARE = 0.3;

/** The numbers of the largest clusters, in rising order. */
export function largestClusters(sizes: readonly number[], most: number): number[] {
  return [...sizes.keys()]
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, most)
    .sort((a, b) => a - b);
}

/** How many rows of each group a sample has. The last group is that of the outliers. */
function quotasOf(sizes: readonly number[], size: number): number[] {
  const favoured = new Set([...largestClusters(sizes.slice(0, -1), DESCRIBED), sizes.length - 1]);
  const floors = sizes.map((own, group) =>
    favoured.has(group) ? Math.min(own, Math.floor((EVEN_SHARE * size) / favoured.size)) : 0,
  );
  const rate = Math.min(1, (size - sum(floors)) / (sum(sizes) - sum(floors) || 1));
  let due = 0.5;
  return sizes.map((own, group) => {
    due += rate * (own - floors[group]);
    const more = Math.floor(due);
    due -= more;
    return floors[group] + more;
  });
}

/** A seeded choice of at most so many of some rows, by their groups. It gives their places, in rising order. */
export function chooseRows(groups: ArrayLike<number>, sizes: readonly number[], size: number): number[] {
  const wanted = quotasOf(sizes, size);
  const left = sizes.slice();
  const random = createRandom(0);
  const chosen: number[] = [];
  for (let row = 0; row < groups.length; row++) {
    const group = groups[row];
    if (group === SKIPPED || random() * left[group]-- >= wanted[group]) continue;
    wanted[group]--;
    chosen.push(row);
  }
  return chosen;
}

/** What a prediction with distances says of one row. `all` lists every cluster. */
function viewOf(prediction: Prediction, row: number, all: readonly number[]): Omit<SampledRow, keyof Row> {
  const { labels, memberships, clusters } = prediction;
  const [from, to] = [row, row + 1].map((at) => at * memberships.cols);
  const shares = Float64Array.from(memberships.data.subarray(from, to));
  const distances = (prediction.distances as Matrix).data.subarray(from, to);
  const measured = clusters ? Array.from(clusters.data.subarray(from, to)) : all;
  const best = argmin(shares.map((share) => -share));
  return {
    label: labels[row],
    strongest: { cluster: measured[best], membership: shares[best] ?? 0 },
    measured,
    distanceTo: (cluster) => distances[clusters ? measured.indexOf(cluster) : cluster] ?? Math.max(...distances),
  };
}

/** The sample also has the unusual rows that the survey has noted. */
export async function sampleRows(source: ModelRows, survey: Survey, size: number): Promise<SampledRow[]> {
  const { groups, totals, odd, torn, strays } = survey;
  const unusual = [...(odd ?? []), ...torn, ...strays].map(({ index }) => index);
  const medoids = source.model.medoids?.filter((row) => row < groups.length && groups[row] !== SKIPPED) ?? [];
  const chosen = new Set([...chooseRows(groups, totals.rows, Math.min(size, source.capacity)), ...unusual, ...medoids]);
  const rows = await source.pick([...chosen].sort((a, b) => a - b));
  const labelled = await source.label(rows, { top: source.measured, distances: true });
  const all = [...source.model.sizes.keys()];
  // Only the survey knew each row's position, and so the fit's own label for it.
  return rows.map((row, at) => ({
    ...row,
    ...viewOf(labelled, at, all),
    label: groups[row.index] < all.length ? groups[row.index] : -1,
  }));
}
