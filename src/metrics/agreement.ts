/** How well a partition agrees with known classes. */
import { munkres } from 'munkres';
import type { Matrix } from '../data/matrix.js';
import { InputError } from '../errors.js';
import { sum } from '../math/arrays.js';
import { count } from '../text.js';

/** How well clusters agree with known classes. Each score is 1 if they agree in full. */
export interface Scores {
  /** The share of rows that are right under the best one-to-one matching of clusters to classes. */
  accuracy: number;
  /** The adjusted Rand index (Hubert and Arabie 1985). */
  ari: number;
  /** Mutual information over the arithmetic mean of the two entropies. */
  nmi: number;
  /** The share of pairs of rows on which both agree, together or apart (Rand 1971). */
  rand: number;
  /** The share of rows that are of their cluster's most common class. */
  purity: number;
  /** The share of the pairs of rows in one cluster that are of one class. */
  precision: number;
  /** The share of the pairs of rows of one class that are in one cluster. */
  recall: number;
  /** The pairs that share both a cluster and a class, as a share of those that share either. */
  jaccard: number;
  /** The adjusted Rand index of the table that memberships fill in place of labels. Only if there are memberships. */
  fuzzyAri?: number;
}

function encode(values: ArrayLike<unknown>): { codes: Int32Array; kinds: number } {
  const seen = new Map<unknown, number>();
  const codes = Int32Array.from(values as ArrayLike<number>, (value) => {
    if (!seen.has(value)) seen.set(value, seen.size);
    return seen.get(value) as number;
  });
  return { codes, kinds: seen.size };
}

/** The cells of a table of clusters × classes, its sums both ways, and its total. */
function groupings(table: readonly number[][]): number[][] {
  const cells = table.flat();
  return [cells, table.map(sum), table[0].map((_, kind) => sum(table.map((line) => line[kind]))), [sum(cells)]];
}

function pairScores(table: readonly number[][]): Pick<Scores, 'ari' | 'rand' | 'precision' | 'recall' | 'jaccard'> {
  const pairs = (sizes: readonly number[]): number => sum(sizes.map((size) => (size * (size - 1)) / 2));
  const [both, sameCluster, sameClass, all] = groupings(table).map(pairs);
  const disagreeing = sameCluster + sameClass - 2 * both;
  if (disagreeing === 0) return { ari: 1, rand: 1, precision: 1, recall: 1, jaccard: 1 };
  const chance = (sameCluster * sameClass) / all;
  return {
    ari: (both - chance) / ((sameCluster + sameClass) / 2 - chance),
    rand: 1 - disagreeing / all,
    precision: sameCluster > 0 ? both / sameCluster : 1,
    recall: sameClass > 0 ? both / sameClass : 1,
    jaccard: both / (both + disagreeing),
  };
}

function mutualInformation(table: readonly number[][], rows: number): number {
  const entropy = (sizes: readonly number[]): number =>
    -sum(sizes.map((size) => (size / rows) * Math.log(size / rows || 1)));
  const [joint, ofClusters, ofClasses] = groupings(table).map(entropy);
  return joint > 0 ? Math.min(1, Math.max(0, 2 - (2 * joint) / (ofClusters + ofClasses))) : 1;
}

/** A model or a prediction. */
interface Clustering {
  /** Each row's cluster. */
  labels: ArrayLike<number>;
  /** Each row's memberships, as rows × clusters. */
  memberships?: Matrix;
}

/**
 * Scores labels, a model or a prediction against one known class for each row, of any type.
 * The label −1 counts as one more cluster.
 */
export function agreement(found: ArrayLike<number> | Clustering, truth: ArrayLike<unknown>): Scores {
  const { labels, memberships } = 'labels' in found ? found : { labels: found, memberships: undefined };
  const rows = labels.length;
  if (rows === 0 || truth?.length !== rows) {
    const message = `There are ${count(rows, 'label')}, and true classes for ${count(truth?.length ?? 0, 'row')}. Give one of each for every row.`;
    throw new InputError('invalid-truth', message);
  }
  const clusters = encode(labels);
  const classes = encode(truth);
  const emptyTable = (lines: number): number[][] =>
    Array.from({ length: lines }, () => new Array(classes.kinds).fill(0));
  const table = emptyTable(clusters.kinds);
  for (let row = 0; row < rows; row++) table[clusters.codes[row]][classes.codes[row]]++;
  const matching = munkres(table.map((line) => line.map((size) => -size)));
  const scores: Scores = {
    accuracy: sum(matching.map(([cluster, kind]) => table[cluster][kind])) / rows,
    nmi: mutualInformation(table, rows),
    purity: sum(table.map((line) => line.reduce((most, size) => Math.max(most, size)))) / rows,
    ...pairScores(table),
  };
  if (!memberships) return scores;
  const { data, cols } = memberships;
  const soft = emptyTable(cols);
  for (let row = 0; row < rows; row++) {
    const shares = data.subarray(row * cols, (row + 1) * cols);
    const total = sum(shares);
    if (total > 0) for (let i = 0; i < cols; i++) soft[i][classes.codes[row]] += shares[i] / total;
  }
  return { ...scores, fuzzyAri: pairScores(soft).ari };
}
