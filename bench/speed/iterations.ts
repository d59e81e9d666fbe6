/** The time and memory of an iteration, beside the peers'. */
import { formatTable } from '../../src/cli/output/format.js';
import { largestDifference } from '../compare.js';
import type { Bench } from './bench.js';
import { type Measurement, runContender, runNode, runPython, script } from './contender.js';
import { insist, verdict } from './judge.js';
import { type TargetedWorkload, WORKLOADS, type Workload } from './workloads.js';

/** The deviation of a uniform feature. */
const SPREAD: number = Math.sqrt(1 / 12);
/** In k-means a row on a boundary can go either way, and moves a center by its share. */
const TOLERANCE = { fcm: 1e-4, kmeans: 2e-2 };
const MB = 1e6;

interface Entry {
  name: string;
  algorithm: 'fcm' | 'kmeans';
  backend?: 'simd' | 'webgpu' | 'reference';
  result: Measurement | null;
}

export function ours(words: readonly string[], algorithm: string, options: object): Promise<Measurement | null> {
  return runNode('run-softmeans.ts', [...words, algorithm, JSON.stringify(options)]);
}

export function checkCenters(name: string, result: Measurement, expected: Measurement | null, tolerance: number): void {
  const difference = largestDifference(result.centers, expected?.centers ?? []) / SPREAD;
  insist(difference <= tolerance, `the centers of ${name} are ${difference} of the spread from the reference's`);
}

async function measure(bench: Bench, workload: Workload): Promise<Entry[]> {
  const words = bench.wordsFor(workload);
  const entries: Entry[] = [
    {
      name: 'e1071 cmeans',
      algorithm: 'fcm',
      result: await runContender('Rscript', [script('run-e1071.R'), ...words]),
    },
  ];
  for (const algorithm of ['fcm', 'kmeans'] as const) {
    for (const backend of [...bench.backends, 'reference'] as const) {
      const result = await ours(words, algorithm, { backend, m: algorithm === 'fcm' ? 2 : undefined });
      entries.push({ name: `${algorithm}, ${backend}`, algorithm, backend, result });
    }
  }
  entries.push({ name: 'scikit-learn KMeans', algorithm: 'kmeans', result: await runPython('run-sklearn.py', words) });
  entries.push({ name: 'ml-kmeans', algorithm: 'kmeans', result: await runNode('run-ml-kmeans.ts', words) });
  for (const { name, algorithm, result } of entries) {
    const reference = entries.find((entry) => entry.algorithm === algorithm && entry.backend === 'reference');
    if (result) checkCenters(name, result, reference?.result ?? null, TOLERANCE[algorithm]);
  }
  return entries;
}

function report({ rows, features, clusters, targets }: TargetedWorkload, entries: readonly Entry[]): string {
  const peers = entries.filter((entry) => !entry.backend);
  const allowed = 1.3 * 4 * rows * features + 4 * rows + 150 * MB;
  const lines = entries.map(({ name, algorithm, backend, result }): string[] => {
    if (!result) return [name, 'absent', '', '', '', '', '', ''];
    const { milliseconds, extraBytes, note } = result;
    const speedups = peers.map((peer) => (peer.result?.milliseconds ?? Number.NaN) / milliseconds);
    // Three operations for each term of a distance, and two for each term of a fuzzy sum.
    const flops = rows * features * (algorithm === 'fcm' ? 5 * clusters : 3 * clusters + 1);
    const goals: string[] = [];
    if (algorithm === 'fcm' && backend && backend !== 'reference') {
      if (peers[0].result) goals.push(`${targets[backend]}× ${verdict(speedups[0] >= targets[backend])}`);
      goals.push(`${Math.round(allowed / MB)} MB ${verdict(extraBytes <= allowed)}`);
    }
    const most = targets.sklearn[algorithm];
    if (backend === 'simd' && peers[1].result)
      goals.push(`${most} of sklearn's time ${verdict(1 / speedups[1] <= most)}`);
    return [
      note ? `${name} (${note})` : name,
      milliseconds.toFixed(1),
      ...speedups.map((ratio) => (Number.isNaN(ratio) ? '' : `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`)),
      (flops / milliseconds / 1e6).toFixed(1),
      (extraBytes / MB).toFixed(0),
      goals.join(', '),
    ];
  });
  return formatTable(
    [['', 'ms', 'vs e1071', 'vs sklearn', 'vs ml-kmeans', 'GFLOP/s', 'peak MB', 'targets'], ...lines],
    1,
  );
}

export async function iterations(bench: Bench): Promise<void> {
  for (const workload of WORKLOADS) {
    const { name, rows, features, clusters } = workload;
    console.log(`\n${name}: ${rows} rows × ${features} features, ${clusters} clusters`);
    console.log(report(workload, await measure(bench, workload)));
  }
}
