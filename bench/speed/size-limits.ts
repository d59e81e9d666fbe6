/** A balanced fit of very unequal groups, beside a plain one. */

import { createRandom, drawWeighted } from '../../src/math/random.js';
import { normal } from '../accuracy/generated.js';
import type { Bench } from './bench.js';
import { runNode } from './contender.js';
import { insist, verdict } from './judge.js';

const WORKLOAD = { name: 'unequal', rows: 1000000, features: 32, clusters: 100 };
const TARGET = 5;

/** Gaussian groups of Zipf sizes. The largest has 28% of the rows, and the smallest 0.1%. */
function unequalRows(): Float32Array {
  const { rows, features, clusters } = WORKLOAD;
  const random = createRandom(1);
  const means = Float32Array.from({ length: clusters * features }, () => normal(random));
  const shares = Float64Array.from({ length: clusters }, (_, group) => (group + 1) ** -1.2);
  let group = 0;
  return new Float32Array(rows * features).map((_, at) => {
    if (at % features === 0) group = drawWeighted(shares, random);
    return means[group * features + (at % features)] + 0.3 * normal(random);
  });
}

export async function sizeLimits(bench: Bench): Promise<void> {
  console.log('\n1,000,000 × 32 in 100 balanced clusters, from very unequal groups');
  const words = bench.wordsFor(WORKLOAD, unequalRows);
  for (const algorithm of ['kmeans', 'fcm']) {
    const fitWith = (options: object): Promise<{ seconds: number; sse: number; sizes: number[] } | null> =>
      runNode('run-default-fit.ts', [...words, algorithm, JSON.stringify(options)]);
    const [plain, balanced] = [await fitWith({}), await fitWith({ balanced: true })];
    if (!plain || !balanced) continue;
    insist(
      balanced.sizes.every((size) => size === WORKLOAD.rows / WORKLOAD.clusters),
      'the sizes are not equal',
    );
    const ratio = balanced.seconds / plain.seconds;
    const times = `${balanced.seconds.toFixed(1)} s beside ${plain.seconds.toFixed(1)} s, or ${ratio.toFixed(1)} times as long`;
    console.log(`${algorithm}: ${times}; at most ${TARGET}: ${verdict(ratio <= TARGET)}`);
  }
}
