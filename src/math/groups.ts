/** Weighted items in groups. */

/** The distinct keys, the heaviest first, by their items' summed masses. Rounding does not order equal ones. */
export function byMass<Key>(keys: ArrayLike<Key>, masses: ArrayLike<number>): Key[] {
  const totals = new Map<Key, number>();
  for (let at = 0; at < keys.length; at++) totals.set(keys[at], (totals.get(keys[at]) ?? 0) + masses[at]);
  return [...totals].sort(([, a], [, b]) => (Math.abs(a - b) > 1e-3 * a ? b - a : 0)).map(([key]) => key);
}

/** The mean of each of `count` groups of points, or 0 for an empty one. The owner −1 is no group. */
export function groupMeans(
  points: Float64Array,
  owners: ArrayLike<number>,
  count: number,
  masses?: ArrayLike<number>,
): Float64Array {
  const features = points.length / owners.length;
  const totals = new Float64Array(count);
  const means = new Float64Array(count * features);
  for (let at = 0; at < owners.length; at++) if (owners[at] >= 0) totals[owners[at]] += masses?.[at] ?? 1;
  for (let at = 0; at < owners.length; at++) {
    const owner = owners[at];
    if (owner < 0) continue;
    const share = (masses?.[at] ?? 1) / totals[owner];
    for (let j = 0; j < features; j++) means[owner * features + j] += share * points[at * features + j];
  }
  return means;
}
