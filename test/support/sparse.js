import { createRandom } from '../../src/math/random.js';

/** Rows of `[column, value]` pairs as a sparse matrix. */
export function fromCells(cells, cols) {
  const ends = [0];
  for (const { length } of cells) ends.push(ends.at(-1) + length);
  const all = cells.flat();
  return {
    indptr: Int32Array.from(ends),
    indices: Int32Array.from(all, ([col]) => col),
    data: Float64Array.from(all, ([, value]) => value),
    rows: cells.length,
    cols,
  };
}

export function toDense(cells, cols) {
  return cells.map((own) => {
    const row = new Array(cols).fill(0);
    for (const [col, value] of own) row[col] += value;
    return row;
  });
}

/**
 * The counts of words in documents, as cells in no order. Row i has the topic i mod `topics`, whose 20 words are the
 * share `own` of its draws. The counts have a little noise, so that no two distances tie.
 */
export function documents(rows, cols, topics, { own = 0.5, draws = 24, seed = 1 } = {}) {
  const random = createRandom(seed);
  const below = (end) => Math.floor(end * random());
  const words = Array.from({ length: topics }, () => Array.from({ length: 20 }, () => below(cols)));
  const truth = Array.from({ length: rows }, (_, row) => row % topics);
  const cells = truth.map((topic) => {
    const counts = new Map();
    for (let draw = 0; draw < draws; draw++) {
      const col = random() < own ? words[topic][below(20)] : below(cols);
      counts.set(col, (counts.get(col) ?? 0.1 * random()) + 1);
    }
    return [...counts];
  });
  return { cells, truth, matrix: fromCells(cells, cols) };
}
