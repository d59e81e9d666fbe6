/** k-medoids beside tslearn, and beside scikit-learn's distances with FasterPAM. */

import { join } from 'node:path';
import { agreement } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import type { Bench } from './bench.js';
import { runNode, runPython } from './contender.js';
import { insist, verdict } from './judge.js';

interface Timed {
  seconds: number;
  loss: number;
  bytes: number;
  /** Of the first rows. */
  labels: number[];
}

const WARPING = { rows: 1000, steps: 128, band: 12, target: 10 };
const FASHION = { rows: 10000, features: 784, clusters: [10, 100] };
const LARGE = { rows: 300000, steps: 48 };
const SHAPES = 6;
const MOST_LOSS = 1.005;

/** Noisy waves, each with a phase of its own. Row i has 1 + i mod `SHAPES` crests. */
function waves(bench: Bench, rows: number, steps: number): string[] {
  const random = createRandom(1);
  let phase = 0;
  const [file] = bench.wordsFor({ name: `waves-${rows}`, rows, features: steps, clusters: SHAPES }, () =>
    new Float32Array(rows * steps).map((_, at) => {
      if (at % steps === 0) phase = random();
      const crests = 1 + (Math.floor(at / steps) % SHAPES);
      return Math.sin((2 * Math.PI * crests * (at % steps)) / steps + phase) + 0.3 * random();
    }),
  );
  return [file, ...[rows, steps, SHAPES].map(String)];
}

async function ownFit(words: string[], options: object): Promise<Timed> {
  return (await runNode<Timed>('run-medoids.ts', [
    ...words,
    '0',
    JSON.stringify({ backend: 'simd', ...options }),
  ])) as Timed;
}

/** How many times as fast as the peers our whole fit is. */
async function compare(title: string, words: string[], band: number, options: object, target: number): Promise<void> {
  const theirs = await runPython<Timed>('run-medoid-peers.py', [...words, String(band)]);
  if (!theirs) return console.log(`${title}: tslearn or kmedoids is absent`);
  const { seconds, loss } = await ownFit(words, options);
  insist(loss <= MOST_LOSS * theirs.loss && loss > 0.98 * theirs.loss, `the loss is ${loss}, beside ${theirs.loss}`);
  const speed = theirs.seconds / seconds;
  const times = `${seconds.toFixed(2)} s beside ${theirs.seconds.toFixed(2)} s, loss ${(loss / theirs.loss).toFixed(4)}`;
  console.log(`${title}: ${times}; ${speed.toFixed(1)} times as fast, ${target}× ${verdict(speed >= target)}`);
}

export async function medoids(bench: Bench): Promise<void> {
  console.log('\nWhole fits of kmedoids on simd');
  const { rows, steps, band, target } = WARPING;
  const warping = { metric: 'dtw', window: band / steps };
  await compare(`${rows} series of ${steps} steps`, waves(bench, rows, steps), band, warping, target);

  const file = join(bench.folder, 'medoids-fashion.f32');
  const isThere = await runPython('make-fit-workload.py', ['fashion', file]);
  if (!isThere) console.log("Fashion-MNIST is absent. It needs NumPy and Debian's dataset-fashion-mnist.");
  for (const clusters of isThere ? FASHION.clusters : []) {
    const words = [file, ...[FASHION.rows, FASHION.features, clusters].map(String)];
    await compare(`Fashion-MNIST in ${clusters} clusters`, words, 0, {}, 1);
  }

  const { seconds, bytes, labels } = await ownFit(waves(bench, LARGE.rows, LARGE.steps), { metric: 'dtw' });
  const shapes = labels.map((_, row) => row % SHAPES);
  insist(agreement(labels, shapes).ari > 0.99, 'the shapes of the series are not found');
  console.log(`${LARGE.rows} series of ${LARGE.steps} steps: ${seconds.toFixed(1)} s, ${Math.round(bytes / 1e6)} MB`);
}
