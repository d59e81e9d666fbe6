/** Ward's merging of weighted centers (Ward 1963): each time the two whose union adds least to the scatter. */

import { pickRows } from '../../data/points.js';
import { argmin, squaredDistance } from '../../math/arrays.js';
import type { CancellationCheck } from '../../platform/cancellation.js';

/** Centers with the weight of their rows. */
export interface WeightedCenters {
  /** The centers, as clusters × features. */
  centers: Float64Array;
  masses: Float64Array;
}

/** Merges centers until `clusters` are left. A union takes the place of the earlier of its two. */
export async function mergeCenters(
  { centers: given, masses: weights }: WeightedCenters,
  clusters: number,
  checkCancelled: CancellationCheck,
): Promise<Float64Array> {
  const [centers, masses] = [given.slice(), weights.slice()];
  const size = masses.length;
  const features = centers.length / size;
  const alive = new Set(masses.keys());
  /** For each center, the later one that is cheapest to merge with it, and that cost. */
  const [partners, costs] = [new Int32Array(size), new Float64Array(size)];
  const findPartner = (i: number): void => {
    costs[i] = Number.POSITIVE_INFINITY;
    for (const k of alive) if (k > i) offer(i, k);
  };
  const offer = (i: number, k: number): void => {
    const factor = (masses[i] * masses[k]) / (masses[i] + masses[k]) || 0;
    const cost = factor && factor * squaredDistance(centers, i, centers, k, features, costs[i] / factor);
    if (cost < costs[i]) [partners[i], costs[i]] = [k, cost];
  };
  for (const i of alive) {
    findPartner(i);
    if (i % 16 === 0) await checkCancelled();
  }
  while (alive.size > clusters) {
    const first = argmin(costs);
    const second = partners[first];
    const share = masses[second] / (masses[first] + masses[second]) || 0;
    for (let j = 0; j < features; j++)
      centers[first * features + j] += share * (centers[second * features + j] - centers[first * features + j]);
    masses[first] += masses[second];
    alive.delete(second);
    costs[second] = Number.POSITIVE_INFINITY;
    // A union is never cheaper to merge with than the cheaper of its parts, so only those that had one as partner change.
    for (const i of alive) if (i === first || partners[i] === first || partners[i] === second) findPartner(i);
    await checkCancelled();
  }
  return pickRows({ rows: size, features, values: centers }, [...alive]).values;
}
