/**
 * Generated data that defeats a quick search: weak clusters in wide rows, rare ones, heavy rows, strays, many clusters.
 */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { agreement, fcm, fit, kmeans } from '../../src/index.js';
import { runPython } from '../speed/contender.js';
import { type Blobs, blobsAround, gridCenters, partitionError, randomCenters } from './blobs.js';
import type { Check } from './check.js';

const MEANS = Object.entries({ kmeans, fcm });

/** The largest figure of three seeds. */
async function worstOf(figure: (seed: number) => Promise<number>): Promise<number> {
  return Math.max(await figure(0), await figure(1), await figure(2));
}

/** Prints a figure of scikit-learn's labels, where it is installed. */
async function printPeer(
  name: string,
  { matrix, centers }: Blobs,
  figure: (labels: Int32Array) => number,
  weights?: Float64Array,
): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'softmeans-accuracy-'));
  const rowsFile = join(folder, 'rows');
  const weightsFile = join(folder, 'weights');
  writeFileSync(rowsFile, matrix.data);
  writeFileSync(weightsFile, weights ?? new Float64Array(matrix.rows).fill(1));
  const words = [rowsFile, String(matrix.cols), String(centers.length), weightsFile];
  const peer = await runPython<{ labels: number[] }>('../accuracy/sklearn-hard.py', words).finally(() =>
    rmSync(folder, { recursive: true }),
  );
  const shown = peer ? figure(Int32Array.from(peer.labels)).toFixed(4) : 'absent';
  console.log(`peer ${shown.padEnd(26)}scikit-learn's k-means on ${name}`);
}

async function* wide(): AsyncIterable<Check> {
  const name = '8 weak clusters in 40,000 × 384';
  const blobs = blobsAround(randomCenters(8, 384, 0.2, 1), () => 5000, 1, 1);
  const ari = (labels: Int32Array): number => agreement(labels, blobs.truth).ari;
  for (const [algorithm, run] of MEANS) {
    const converged = ari((await run(blobs.matrix, { clusters: 8, tolerance: 1e-5 })).labels);
    const lead = await worstOf(
      async (seed) => converged - ari((await run(blobs.matrix, { clusters: 8, seed })).labels),
    );
    yield {
      name: `${algorithm} on ${name}: ARI short of the converged ${converged.toFixed(4)}`,
      ours: lead,
      must: ['≤', 0.02],
    };
  }
  await printPeer(`${name}: ARI`, blobs, ari);
}

async function* missed(name: string, blobs: Blobs, bound: number, weights?: Float64Array): AsyncIterable<Check> {
  const { matrix, truth, centers } = blobs;
  const least = partitionError(matrix, truth, weights);
  const excess = (labels: Int32Array): number => partitionError(matrix, labels, weights) / least;
  for (const [algorithm, run] of MEANS) {
    const ours = await worstOf(async (seed) =>
      excess((await run(matrix, { clusters: centers.length, seed, weights })).labels),
    );
    yield { name: `${algorithm} on ${name}: error over the true partition's`, ours, must: ['≤', bound] };
  }
  await printPeer(`${name}: error over the true partition's`, blobs, excess, weights);
}

async function* strays(): AsyncIterable<Check> {
  const { matrix, centers } = blobsAround(randomCenters(5, 4, 15, 3), () => 200, 1, 3);
  const errorOf = (found: number[][]): number =>
    Math.max(
      ...centers.map((center) =>
        Math.min(...found.map((own) => Math.hypot(...own.map((value, j) => value - center[j])))),
      ),
    );
  for (const algorithm of ['noise-fcm', 'pcm', 'entropy-pcm', 'sparse-pcm', 'pfcm', 'fpcm', 'epcm'] as const) {
    const errors: number[] = [];
    for (const value of [300, 9999]) {
      const model = await fit(algorithm, { ...matrix, data: matrix.data.slice().fill(value, 0, 4) }, { clusters: 5 });
      errors.push(errorOf(model.centers as number[][]));
    }
    yield {
      name: `${algorithm} on 5 clusters with one wild row: center error`,
      ours: Math.max(...errors),
      must: ['≤', 0.5],
    };
  }
}

export async function* hard(): AsyncIterable<Check> {
  yield* wide();
  const rare = blobsAround(randomCenters(100, 8, 30, 1), (cluster) => (cluster < 70 ? 4273 : 30), 0.3, 1);
  yield* missed('70 clusters and 30 of 0.01% each', rare, 1.05);
  const heavy = blobsAround(randomCenters(10, 8, 30, 1), () => 10000, 1, 1);
  const weights = new Float64Array(heavy.matrix.rows).fill(1);
  for (const cluster of [0, 4, 7]) weights[heavy.truth.indexOf(cluster)] = 1e9;
  yield* missed('10 clusters with three rows of weight 1e9', heavy, 1.001, weights);
  yield* strays();
  for (const [name, blobs] of Object.entries({
    '40 tight clusters on a grid': blobsAround(gridCenters(40, 8, 10), () => 100, 0.5, 1),
    '50 clusters that touch': blobsAround(gridCenters(50, 10, 5), () => 100, 1, 1),
  })) {
    const { clusters } = await fcm(blobs.matrix, { clusters: 'auto' });
    yield { name: `fcm on ${name}: clusters that 'auto' finds`, ours: clusters, must: ['=', blobs.centers.length] };
  }
}
