/** Pairs of points that may be very near to each other, among too many points to compare them all. */

import type { Points } from './arrays.js';
import { createRandom, type Random } from './random.js';

const TREES = 3;
const LEAF_POINTS = 16;
/** The features that a cut is chosen from. */
const TRIED_FEATURES = 8;

/** Cuts some points in two, in place, where one feature has the middle of two of them. Gives where the halves meet. */
function cut({ features, values }: Points, order: Int32Array, random: Random): number {
  const [a, b] = [0, 1].map(() => features * order[Math.floor(random() * order.length)]);
  const width = (j: number): number => Math.abs(values[a + j] - values[b + j]);
  let feature = 0;
  for (let tried = 0; tried < TRIED_FEATURES; tried++) {
    const other = Math.floor(random() * features);
    if (tried === 0 || width(other) > width(feature)) feature = other;
  }
  const middle = (values[a + feature] + values[b + feature]) / 2;
  let low = 0;
  for (let at = 0; at < order.length; at++) {
    const own = order[at];
    if (values[own * features + feature] >= middle) continue;
    order[at] = order[low];
    order[low++] = own;
  }
  // Points that this feature cannot part are parted by their order.
  return low > 0 ? low : order.length >> 1;
}

/**
 * Calls `visit` with the pairs that share a leaf in one of a few random k-d trees, until it returns true. Two points
 * whose distance is a small share of that from their neighbours nearly always do.
 */
export function someNearPair(points: Points, visit: (first: number, second: number) => boolean): boolean {
  const random = createRandom(1);
  const pending = Array.from(
    { length: TREES },
    (): Int32Array => Int32Array.from({ length: points.rows }, (_, row) => row),
  );
  for (let order = pending.pop(); order; order = pending.pop()) {
    if (order.length > LEAF_POINTS) {
      const at = cut(points, order, random);
      pending.push(order.subarray(0, at), order.subarray(at));
      continue;
    }
    order.sort();
    for (let i = 0; i < order.length; i++)
      for (let k = i + 1; k < order.length; k++) if (visit(order[i], order[k])) return true;
  }
  return false;
}
