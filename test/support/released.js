// The fits whose checkpoints are in fixtures/release-0.1.0.
// A checkpoint holds a checksum of its rows, so these never change.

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

const LARGE = { rows: 140000, groups: 8 };
const SMALL = { rows: 600, groups: 4 };

/** The fits whose checkpoints of format 2 are in fixtures/release-816e56d. The large ones search on a sample. */
export const INTERRUPTED_SEARCHES = [
  { name: 'fcm', algorithm: 'fcm', ...LARGE, options: { clusters: 8 } },
  { name: 'kmeans-tolerance', algorithm: 'kmeans', ...LARGE, options: { clusters: 8, tolerance: 1e-6 } },
  { name: 'entropy-fcm', algorithm: 'entropy-fcm', ...LARGE, options: { clusters: 8, tolerance: 1e-4 } },
  { name: 'gustafson-kessel', algorithm: 'gustafson-kessel', ...LARGE, options: { clusters: 8, tolerance: 1e-3 } },
  { name: 'gath-geva', algorithm: 'gath-geva', ...LARGE, options: { clusters: 8, tolerance: 1e-3 } },
  { name: 'noise-fcm', algorithm: 'noise-fcm', ...LARGE, options: { clusters: 8, tolerance: 1e-4 } },
  { name: 'scan', algorithm: 'fcm', ...SMALL, options: { clusters: 'auto', maxClusters: 6 } },
  { name: 'pcm', algorithm: 'pcm', ...SMALL, options: { clusters: 4 } },
  { name: 'epcm', algorithm: 'epcm', ...SMALL, options: { clusters: 4 } },
  { name: 'epcm-unbounded', algorithm: 'epcm', ...SMALL, options: { clusters: 4, bounded: false } },
  { name: 'wfcs', algorithm: 'wfcs', ...SMALL, options: { clusters: 4 } },
  { name: 'wfcs-alpha', algorithm: 'wfcs', ...SMALL, options: { clusters: 4, alpha: 4 } },
  { name: 'cdibm', algorithm: 'cdibm', ...SMALL, options: {} },
  { name: 'cdibm-k', algorithm: 'cdibm', ...SMALL, options: { k: 6 } },
  { name: 'fuzzy-kmodes', algorithm: 'fuzzy-kmodes', ...SMALL, options: { clusters: 4 }, bin: 500 },
  { name: 'fkmawcw', algorithm: 'fkmawcw', ...SMALL, options: { clusters: 4 }, bin: 500 },
];

/** The rows of such a fit. With `bin`, each value is the number of its range of that width. */
export function rowsOfSearch({ rows, groups, bin }) {
  const matrix = overlappingRows(rows, groups);
  return bin ? { ...matrix, data: matrix.data.map((value) => Math.floor(value / bin)) } : matrix;
}

/** The rows of the fit whose checkpoint is fixtures/checkpoint-3.json: a scan with a stray. */
export function rowsWithStray() {
  const matrix = overlappingRows(600, 4);
  matrix.data[7] = 1e6;
  return matrix;
}
