/** How soon a default fit reaches the objective that the plain iteration ends with. Set-up and seeding count in both. */
import { createRandom } from '../../src/engine/random.js';
import type { CommonOptions, Data } from '../../src/index.js';
import { normal } from '../accuracy/generated.js';
import { insist, script } from './contender.js';
import { verdict } from './iterations.js';
import { loadIo, loadPackage } from './measured.js';

const NEAR = 1 + 1e-5;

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
  const [{ fcm }, { readTable }] = [await loadPackage(), await loadIo()];
  const flights = await readTable(script('../../node_modules/vega-datasets/data/flights-3m.parquet'));
  console.log('\nthe time to the answer of fcm');
  for (const [name, data, options] of [
    ['16 overlapping clusters, 1000000 × 8', overlapping(1e6, 8, 16), { clusters: 16 }],
    ['flights-3m, 8 clusters', flights, { clusters: 8, scale: 'zscore', missing: 'skip' }],
  ] as const) {
    const course = async (more: CommonOptions): Promise<{ at: number; objective: number; shift: number }[]> => {
      const steps: Awaited<ReturnType<typeof course>> = [];
      const began = performance.now();
      await fcm(data, {
        ...options,
        ...more,
        onProgress: (step) => steps.push({ ...step, at: (performance.now() - began) / 1000 }),
      });
      return steps;
    };
    const [plain, ours] = [await course({ tolerance: 0 }), await course({})];
    const goal = NEAR * plain[plain.length - 1].objective;
    const [slow, quick] = [plain, ours].map((steps) => steps.findIndex(({ objective }) => objective <= goal));
    insist(quick >= 0, `the objective ends at ${ours.at(-1)?.objective}, above ${goal}`);
    const ratio = plain[slow].at / ours[quick].at;
    const settled = plain.find(({ shift }) => shift <= 1e-5) ?? plain[plain.length - 1];
    console.log(
      `${name}: ${ours[quick].at.toFixed(2)} s and ${quick + 1} sweeps, plain ${plain[slow].at.toFixed(2)} s and ${slow + 1}: ${ratio.toFixed(1)}×, 3× ${verdict(ratio >= 3)}`,
    );
    console.log(
      `  to convergence: ${ours.at(-1)?.at.toFixed(2)} s and ${ours.length} sweeps, plain ${settled.at.toFixed(2)} s and ${plain.indexOf(settled) + 1}; plain set-up ${plain[0].at.toFixed(2)} s`,
    );
  }
}
