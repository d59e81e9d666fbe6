/** Ward's merging of weighted centers (Ward 1963): each time the two whose union adds least to the scatter. */

import { pickRows } from '../../../data/subsets.js';
import { argmin } from '../../../math/arrays.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';

/** Centers with the weight of their rows. */
export interface WeightedCenters {
  /** The centers, as clusters × features. */
  centers: Float64Array;
  masses: Float64Array;
}

/** The squared distances between all centers, as centers × centers. */
async function pairDistances(
  centers: Float64Array,
  size: number,
  checkCancelled: CancellationCheck,
): Promise<Float64Array> {
  const distances = new Float64Array(size * size);
  for (let i = 1; i < size; i++) {
    fillRow(centers, i, size, distances);
    if (i % 32 === 0) await checkCancelled();
  }
  return distances;
}

/** The distances of center i from the earlier ones, four at a time, so that no addition waits for another. */
function fillRow(centers: Float64Array, i: number, size: number, distances: Float64Array): void {
  const features = centers.length / size;
  for (let k = 0; k < i; k += 4) {
    const own = i * features;
    const first = k * features;
    const [second, third, fourth] = [1, 2, 3].map((step) => Math.min(k + step, i) * features);
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let j = 0; j < features; j++) {
      const value = centers[own + j];
      a += (value - centers[first + j]) ** 2;
      b += (value - centers[second + j]) ** 2;
      c += (value - centers[third + j]) ** 2;
      d += (value - centers[fourth + j]) ** 2;
    }
    for (const [step, distance] of [a, b, c, d].slice(0, i - k).entries()) {
      distances[i * size + k + step] = distance;
      distances[(k + step) * size + i] = distance;
    }
  }
}

/** Merges centers until `clusters` are left. A union takes the place of the earlier of its two. */
export async function mergeCenters(
  { centers: given, masses: weights }: WeightedCenters,
  clusters: number,
  checkCancelled: CancellationCheck,
): Promise<Float64Array> {
  const centers = given.slice();
  const masses = weights.slice();
  const size = masses.length;
  const features = centers.length / size;
  const distances = await pairDistances(centers, size, checkCancelled);
  const alive = [...masses.keys()];
  /** The later center that is cheapest to merge with each center, and that cost. */
  const partners = new Int32Array(size);
  const costs = new Float64Array(size);
  const findPartner = (i: number): void => {
    costs[i] = Number.POSITIVE_INFINITY;
    for (const k of alive) {
      const cost = ((masses[i] * masses[k]) / (masses[i] + masses[k]) || 0) * distances[i * size + k];
      if (k <= i || !(cost < costs[i])) continue;
      partners[i] = k;
      costs[i] = cost;
    }
  };
  alive.forEach(findPartner);
  while (alive.length > clusters) {
    const first = argmin(costs);
    const second = partners[first];
    const share = masses[second] / (masses[first] + masses[second]) || 0;
    for (let j = 0; j < features; j++)
      centers[first * features + j] += share * (centers[second * features + j] - centers[first * features + j]);
    masses[first] += masses[second];
    alive.splice(alive.indexOf(second), 1);
    costs[second] = Number.POSITIVE_INFINITY;
    // The union's distances follow from those of its parts (Lance and Williams 1967).
    const within = share * (1 - share) * distances[first * size + second];
    for (const k of alive) {
      distances[first * size + k] =
        (1 - share) * distances[first * size + k] + share * distances[second * size + k] - within;
      distances[k * size + first] = distances[first * size + k];
    }
    // A union is never cheaper to merge with than the cheaper of its parts,
    // so only those that had one as partner change.
    for (const i of alive) if (i === first || partners[i] === first || partners[i] === second) findPartner(i);
  }
  return pickRows({ rows: size, features, values: centers }, alive).values;
}
