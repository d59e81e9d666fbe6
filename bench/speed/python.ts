/** What the Python package adds to a call from JavaScript, and its time beside scikit-fuzzy's. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installWheel } from '../../scripts/python/wheel.js';
import { createRandom } from '../../src/math/random.js';
import type { Bench } from './bench.js';
import { runContender, runNode, script } from './contender.js';
import { insist, verdict } from './judge.js';
import { median } from './workloads.js';

/** The median seconds of some warm calls, and the objective that they reach. */
export interface Timing {
  fit: number;
  predict: number;
  objective: number;
}

const SMALL = { rows: 150, features: 4, clusters: 3, repeats: 300 };
const LARGE = { rows: 2000000, features: 32, clusters: 16, repeats: 5 };
const BESIDE_PEER = { rows: 200000, features: 32, clusters: 16, repeats: 1 };
/** The two take turns so often, since a shared machine's speed drifts. */
const ROUNDS = 5;
const TARGETS = { addedMs: 5, ratio: 1.15 };

/** Writes groups that touch, and gives the arguments of a contender. */
function wordsFor(folder: string, { rows, features, clusters, repeats }: typeof SMALL): string[] {
  const random = createRandom(1);
  const centers = Float32Array.from({ length: clusters * features }, () => 20 * random() - 10);
  const data = new Float32Array(rows * features).map(
    (_, at) => centers[at % centers.length] + 6 * (random() + random() - 1),
  );
  const file = join(folder, `python-${rows}.f32`);
  writeFileSync(file, data);
  return [file, ...[rows, features, clusters, repeats].map(String)];
}

export async function python({ folder }: Bench): Promise<void> {
  const interpreter = installWheel(folder, process.env.PYTHON);
  async function both(words: string[]): Promise<Timing[]> {
    const direct = (await runNode<Timing>('run-warm-fit.ts', words)) as Timing;
    const wrapped = (await runContender<Timing>(interpreter, [script('run-estimator.py'), ...words])) as Timing;
    insist(wrapped.objective === direct.objective, 'Python and JavaScript reach different objectives');
    return [direct, wrapped];
  }
  console.log('\nFCM from Python, beside the same call from JavaScript');
  const [direct, wrapped] = await both(wordsFor(folder, SMALL));
  for (const call of ['fit', 'predict'] as const) {
    const added = 1000 * (wrapped[call] - direct[call]);
    console.log(
      `${call} of 150 × 4 adds ${added.toFixed(1)} ms; under ${TARGETS.addedMs}: ${verdict(added < TARGETS.addedMs)}`,
    );
  }
  const large = wordsFor(folder, LARGE);
  const rounds: Timing[][] = [];
  for (let round = 0; round < ROUNDS; round++) rounds.push(await both(large));
  const ours = median(rounds.map(([, own]) => own.fit));
  const ratio = median(rounds.map(([theirs, own]) => own.fit / theirs.fit));
  console.log(
    `fit of 2,000,000 × 32 takes ${ours.toFixed(2)} s, or ${ratio.toFixed(2)} times as long; at most ${TARGETS.ratio}: ${verdict(ratio <= TARGETS.ratio)}`,
  );
  const peer = await runContender<Record<'theirs' | 'cmeans' | 'estimator' | 'difference' | 'excess', number>>(
    interpreter,
    [script('run-skfuzzy.py'), ...wordsFor(folder, BESIDE_PEER)],
  );
  if (!peer) return console.log('scikit-fuzzy is absent. PYTHON names a Python that has it.');
  insist(peer.difference < 0.01 && peer.excess < 1.001, "the result is not scikit-fuzzy's");
  const times = (seconds: number): string => `${(peer.theirs / seconds).toFixed(0)} times as fast`;
  console.log(
    `scikit-fuzzy on 200,000 × 32 takes ${peer.theirs.toFixed(1)} s. Our cmeans is ${times(peer.cmeans)}, and FCM ${times(peer.estimator)}`,
  );
}
