/** From a row's distances to the medoids, to its cluster and its memberships. */

/** The first of the nearest medoids of the row whose distances begin at `start`. */
export function nearestOf(distances: ArrayLike<number>, start: number, clusters: number): number {
  let nearest = 0;
  for (let i = 1; i < clusters; i++) if (distances[start + i] < distances[start + nearest]) nearest = i;
  return nearest;
}

/** Writes u ∝ d^(−1/(m − 1)), from the ratios to the least distance. Without `m`, the nearest medoid has all. */
export function shareOut(distances: ArrayLike<number>, start: number, m: number | null, into: Float64Array): number {
  const nearest = nearestOf(distances, start, into.length);
  const least = distances[start + nearest];
  let total = 0;
  for (let i = 0; i < into.length; i++) {
    const distance = distances[start + i];
    into[i] = m === null ? Number(i === nearest) : distance > least ? (least / distance) ** (1 / (m - 1)) : 1;
    total += into[i];
  }
  for (let i = 0; i < into.length; i++) into[i] /= total;
  return nearest;
}
