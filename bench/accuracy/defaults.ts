/** The mean ARI of our defaults over whole folders of data, beside scikit-learn's where that is installed. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findAlgorithm } from '../../src/algorithms/registry.js';
import { agreement, fit } from '../../src/index.js';
import { sum } from '../../src/math/arrays.js';
import { runPython } from '../speed/contender.js';
import { type Check, loadTable } from './check.js';

interface Entry {
  algorithm: string;
  options?: object;
  /** The least mean that passes. */
  bound: number;
}

const NEIGHBORS = { algorithm: 'kernel-fcm', options: { kernel: 'neighbors' } };
const ZSCORE = { scale: 'zscore' };
/** These get no count of clusters. */
const FIND_COUNT = ['cdibm', 'spc'];

const FOLDERS: Record<string, Entry[]> = {
  shapes: [
    { algorithm: 'fcm', bound: 0.67 },
    { ...NEIGHBORS, bound: 0.85 },
    { algorithm: 'gath-geva', bound: 0.69 },
    { algorithm: 'wfcs', bound: 0.66 },
    { algorithm: 'epcm', bound: 0.66 },
    { algorithm: 'cdibm', bound: 0.85 },
    { algorithm: 'spc', bound: 0.78 },
  ],
  'shapes-hard': [
    { algorithm: 'fcm', bound: 0.46 },
    { ...NEIGHBORS, bound: 0.66 },
    { algorithm: 'gath-geva', bound: 0.57 },
    { algorithm: 'wfcs', bound: 0.45 },
    { algorithm: 'epcm', bound: 0.45 },
    { algorithm: 'cdibm', bound: 0.68 },
    { algorithm: 'spc', bound: 0.55 },
  ],
  numeric: [
    { algorithm: 'fcm', options: ZSCORE, bound: 0.44 },
    { algorithm: 'gath-geva', options: ZSCORE, bound: 0.51 },
  ],
  categorical: [
    { algorithm: 'fuzzy-kmodes', bound: 0.32 },
    { algorithm: 'fkmawcw', bound: 0.34 },
  ],
};

function mean(scores: readonly number[]): number {
  const taken = scores.filter((score) => !Number.isNaN(score));
  return sum(taken) / taken.length;
}

/**
 * The sets take turns, in the order of their names: defaults are tuned on the first half, and the second is held out.
 */
function halves(scores: readonly number[]): string {
  const [tuning, heldOut] = [0, 1].map((half) => mean(scores.filter((_, at) => at % 2 === half)).toFixed(3));
  const refused = scores.filter(Number.isNaN).length;
  return `tuning ${tuning}, held out ${heldOut}${refused > 0 ? `, without ${refused} too wide` : ''}`;
}

/** NaN for a set with more features than the algorithm takes. */
async function scoreOf(folder: string, file: string, { algorithm, options }: Entry): Promise<number> {
  const { rows, cells, truth } = loadTable(folder, file);
  if (rows[0].length > (findAlgorithm(algorithm).maxFeatures ?? Number.POSITIVE_INFINITY)) return Number.NaN;
  const counts = (_: unknown, row: number): boolean => truth[row] !== 'noise';
  const clusters = FIND_COUNT.includes(algorithm) ? undefined : new Set(truth.filter(counts)).size;
  const data = file.startsWith('categorical') ? cells : rows;
  const { labels } = await fit(algorithm as 'fcm', data as number[][], { clusters, ...options });
  return agreement(labels.filter(counts), truth.filter(counts)).ari;
}

export async function* defaults(folder: string): AsyncIterable<Check> {
  for (const [kind, entries] of Object.entries(FOLDERS)) {
    const files = readdirSync(join(folder, 'data', kind)).sort();
    for (const entry of entries) {
      const scores: number[] = [];
      for (const file of files) scores.push(await scoreOf(folder, join(kind, file), entry));
      const title = [entry.algorithm, ...Object.values(entry.options ?? {})].join(', ');
      yield {
        name: `${title} on ${kind}: mean ARI (${halves(scores)})`,
        ours: mean(scores),
        must: ['≥', entry.bound],
      };
    }
    const peers = await runPython<{ scores: Record<string, number[]> }>('../accuracy/sklearn-defaults.py', [
      kind,
      ...files.map((file) => join(folder, 'data', kind, file)),
    ]);
    if (!peers) console.log(`peer scikit-learn on ${kind}: absent`);
    for (const [name, scores] of Object.entries(peers?.scores ?? {}))
      console.log(
        `peer ${mean(scores).toFixed(4).padEnd(26)}scikit-learn's ${name} on ${kind}: mean ARI (${halves(scores)})`,
      );
  }
}
