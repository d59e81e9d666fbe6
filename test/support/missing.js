import { createRandom } from '../../src/math/random.js';

/** The rows with about a fifth of their values missing. Each keeps one, and the first `whole` keep all. */
export function withMissing(rows, whole = 0, seed = 1) {
  const random = createRandom(seed);
  return rows.map((row, at) =>
    row.map((value, col) => (random() < 0.2 && at >= whole && col !== at % row.length ? Number.NaN : value)),
  );
}
