/**
 * How soon a default fit reaches the objective that the plain iteration ends with. Set-up and seeding count in both.
 */

import type { CommonOptions, Data, PhaseProgress, Progress } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { normal } from '../accuracy/generated.js';
import { script } from './contender.js';
import { insist, verdict } from './judge.js';
import { loadIo, loadPackage } from './measured.js';
import { median } from './workloads.js';

const NEAR = 1 + 1e-5;
const TURNS = 5;

/** An iteration, and the seconds up to its end. */
type Moment = Progress & { at: number };

function overlapping(rows: number, cols: number, clusters: number): Data {
  const random = createRandom(0);
  const centers = Array.from({ length: clusters * cols }, () => normal(random));
  return {
    data: new Float32Array(rows * cols).map((_, at) => centers[at % centers.length] + 0.8 * normal(random)),
    rows,
    cols,
  };
}

export async function answer(): Promise<void> {
  const { fcm } = await loadPackage();
  const { readTable } = await loadIo();
  const flights = await readTable(script('../../node_modules/vega-datasets/data/flights-3m.parquet'));
  console.log('\nthe time to the answer of fcm');
  for (const [name, data, options] of [
    ['16 overlapping clusters, 1000000 × 8', overlapping(1e6, 8, 16), { clusters: 16 }],
    ['flights-3m, 8 clusters', flights, { clusters: 8, scale: 'zscore', missing: 'skip' }],
  ] as const) {
    const course = async (more: CommonOptions): Promise<Moment[]> => {
      const steps: Moment[] = [];
      const began = performance.now();
      let isOnAllRows = false;
      const onPhase = ({ phase }: PhaseProgress): void => {
        isOnAllRows = phase === 'iterating';
      };
      // An objective on the sample is only an estimate.
      const onProgress = (step: Progress): unknown =>
        isOnAllRows && steps.push({ ...step, at: (performance.now() - began) / 1000 });
      await fcm(data, { ...options, ...more, onProgress, onPhase });
      return steps;
    };
    const whole = await course({ tolerance: 0 });
    const goal = NEAR * whole[whole.length - 1].objective;
    const reached = (steps: Moment[]): Moment => {
      const first = steps.find(({ objective }) => objective <= goal);
      insist(first !== undefined, `the objective ends at ${steps.at(-1)?.objective}, above ${goal}`);
      return first as Moment;
    };
    const plain: Moment[] = [];
    const ours: Moment[] = [];
    for (let turn = 0; turn < TURNS; turn++) {
      plain.push(reached(await course({ tolerance: 0, maxIterations: reached(whole).iteration })));
      ours.push(reached(await course({ tolerance: 1e-5 })));
    }
    const [slow, quick] = [plain, ours].map((moments) => median(moments.map(({ at }) => at)));
    const times = `${quick.toFixed(2)} s and ${ours[0].iteration} sweeps, plain ${slow.toFixed(2)} s and ${plain[0].iteration}`;
    console.log(`${name}: ${times}: ${(slow / quick).toFixed(1)}×, 3× ${verdict(slow >= 3 * quick)}`);
  }
}
