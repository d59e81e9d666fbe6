/** SPC beside Birch, on four round clusters. */

import { agreement } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { normal } from '../accuracy/generated.js';
import type { Bench } from './bench.js';
import { runNode, runPython, type WholeFit } from './contender.js';
import { insist, verdict } from './judge.js';

const ROWS = 500000;
const STREAMED = 5000000;

export async function streaming(bench: Bench): Promise<void> {
  const random = createRandom(1);
  const corner = (at: number): number => ((at >> 1) >> (at & 1)) & 1;
  const words = bench.wordsFor({ name: 'stream', rows: ROWS, features: 2, clusters: 4 }, () =>
    new Float32Array(2 * ROWS).map((_, at) => 8 * corner(at) + 0.5 * normal(random)),
  );
  type Streamed = WholeFit & { resident: number[] };
  const ours = (await runNode<Streamed>('run-stream.ts', [...words, String(STREAMED)])) as Streamed;
  const peer = await runPython<WholeFit>('run-sklearn-others.py', [...words, 'birch']);
  for (const { labels } of peer ? [ours, peer] : [ours]) {
    const { accuracy } = agreement(
      labels,
      labels.map((_, row) => row % 4),
    );
    insist(accuracy > 0.95, `the accuracy is ${accuracy}`);
  }
  const rate = STREAMED / ours.seconds;
  const [first, last] = [ours.resident[0], Math.max(...ours.resident)].map((bytes) => bytes / 1e6);
  console.log(
    `\nspc on ${STREAMED} rows × 2 features: ${rate.toFixed(0)} rows a second, 50000 ${verdict(rate >= 50000)}`,
  );
  console.log(
    `${first.toFixed(0)} MB after ${ROWS} rows and at most ${last.toFixed(0)} MB later, flat within a tenth ${verdict(last <= 1.1 * first)}`,
  );
  const peerRate = ROWS / (peer?.seconds ?? 1);
  console.log(
    `scikit-learn's Birch: ${peer ? `${peerRate.toFixed(0)} rows a second; ours is ${(rate / peerRate).toFixed(1)}×` : 'absent'}`,
  );
}
