// The fits whose checkpoints are in fixtures/release-0.1.0. A checkpoint holds a checksum of its rows, so these never change.

/** Overlapping clusters in three features. Whole-number arithmetic gives the same rows on every machine. */
export function overlappingRows(rows, clusters) {
  let state = 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state % 1000;
  };
  const centers = Array.from({ length: 3 * clusters }, () => 2 * next());
  const data = Float64Array.from({ length: 3 * rows }, (_, at) => centers[at % centers.length] + next() + next());
  return { data, rows, cols: 3 };
}

export const INTERRUPTED_FITS = [
  { name: 'restarts', algorithm: 'fcm', rows: 300, options: { clusters: 4, restarts: 3, seed: 5 } },
  { name: 'large', algorithm: 'fcm', rows: 120000, options: { clusters: 8, seed: 5, tolerance: 1e-6 } },
  { name: 'large-kmeans', algorithm: 'kmeans', rows: 120000, options: { clusters: 8, seed: 5 } },
];
