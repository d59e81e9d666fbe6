/** FKMAWCW at the width of the mushroom table. */

import { agreement } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import type { Bench } from './bench.js';
import { wholeFit } from './contender.js';
import { insist, verdict } from './judge.js';

const FEATURES = 22;
const CLUSTERS = 4;
const CATEGORIES = 6;

/** Half of the cells are those of the row's class, and the others are drawn. */
function codes(rows: number): Float32Array {
  const random = createRandom(1);
  return new Float32Array(rows * FEATURES).map((_, at) =>
    random() < 0.5
      ? ((Math.floor(at / FEATURES) % CLUSTERS) + (at % FEATURES)) % CATEGORIES
      : Math.floor(CATEGORIES * random()),
  );
}

export async function categorical(bench: Bench): Promise<void> {
  console.log(`\nfkmawcw on ${FEATURES} features of ${CATEGORIES} categories, ${CLUSTERS} clusters, 20 iterations`);
  const options = { clusters: CLUSTERS, tolerance: 0, maxIterations: 20 };
  const seconds: number[] = [];
  for (const rows of [100000, 1000000]) {
    const words = bench.wordsFor({ name: `codes-${rows}`, rows, features: FEATURES, clusters: CLUSTERS }, () =>
      codes(rows),
    );
    const peer = await wholeFit(words, 'fcm', { ...options, m: 2, maxIterations: 4, backend: 'reference' });
    for (const backend of ['auto', ...bench.backends.slice(1)]) {
      const ours = await wholeFit(words, 'fkmawcw', { ...options, backend });
      const { accuracy } = agreement(
        ours.labels,
        ours.labels.map((_, row) => row % CLUSTERS),
      );
      insist(accuracy > 0.99, `the accuracy on ${backend} is ${accuracy}`);
      const ratio = ours.milliseconds / peer.milliseconds;
      const cost = `${ours.milliseconds.toFixed(1)} ms an iteration, ${ratio.toFixed(3)}× that of fcm on reference`;
      console.log(
        `${rows} rows on ${backend}: ${ours.seconds.toFixed(2)} s in all, ${cost}${backend === 'auto' ? `, 3× ${verdict(ratio <= 3)}` : ''}`,
      );
      if (backend === 'auto') seconds.push(ours.seconds);
    }
  }
  console.log(
    `Ten times the rows took ${(seconds[1] / seconds[0]).toFixed(1)} times as long, 12× ${verdict(seconds[1] <= 12 * seconds[0])}`,
  );
}
