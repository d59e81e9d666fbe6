/** How well labels agree with known classes. The label −1 counts as one more cluster. */
import { munkres } from 'munkres';

export interface Scores {
  /** The share of rows that are right under the best one-to-one matching of clusters to classes. */
  accuracy: number;
  /** The adjusted Rand index (Hubert and Arabie 1985). */
  ari: number;
  /** Mutual information over the arithmetic mean of the two entropies. */
  nmi: number;
  /** The share of pairs of rows on which both agree, together or apart (Rand 1971). */
  rand: number;
}

function encode(values: ArrayLike<unknown>): { codes: Int32Array; kinds: number } {
  const seen = new Map<unknown, number>();
  const codes = Int32Array.from(values as ArrayLike<number>, (value) => {
    if (!seen.has(value)) seen.set(value, seen.size);
    return seen.get(value) as number;
  });
  return { codes, kinds: seen.size };
}

function sum(values: readonly number[], term: (value: number) => number = (value) => value): number {
  return values.reduce((total, value) => total + term(value), 0);
}

export function agreement(labels: ArrayLike<number>, truth: ArrayLike<unknown>): Scores {
  const rows = labels.length;
  const [found, known] = [encode(labels), encode(truth)];
  const table = Array.from({ length: found.kinds }, () => new Array<number>(known.kinds).fill(0));
  for (let row = 0; row < rows; row++) table[found.codes[row]][known.codes[row]]++;
  const cells = table.flat();
  const clusterSizes = table.map((line) => sum(line));
  const classSizes = table[0].map((_, kind) => sum(table.map((line) => line[kind])));

  const pairs = (sizes: readonly number[]): number => sum(sizes, (size) => (size * (size - 1)) / 2);
  const [both, sameCluster, sameClass, all] = [cells, clusterSizes, classSizes, [rows]].map(pairs);
  const disagreeing = sameCluster + sameClass - 2 * both;
  const chance = (sameCluster * sameClass) / all;

  const entropy = (sizes: readonly number[]): number =>
    -sum(sizes, (size) => (size / rows) * Math.log(size / rows || 1));
  const entropies = entropy(clusterSizes) + entropy(classSizes);
  const matching = munkres(table.map((line) => line.map((size) => -size)));
  return {
    accuracy: sum(matching.map(([cluster, kind]) => table[cluster][kind])) / rows,
    ari: disagreeing === 0 ? 1 : (both - chance) / ((sameCluster + sameClass) / 2 - chance),
    nmi: disagreeing === 0 ? 1 : Math.max(0, (2 * (entropies - entropy(cells))) / entropies),
    rand: disagreeing === 0 ? 1 : 1 - disagreeing / all,
  };
}
