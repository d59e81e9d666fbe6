/** What an iteration of each algorithm costs beside one of FCM with m = 2, on the table workload. */
import { formatTable } from '../../src/cli/output/format.js';
import type { Bench } from './bench.js';
import { checkCenters, ours } from './iterations.js';
import { verdict } from './judge.js';
import { WORKLOADS } from './workloads.js';

/** The algorithm, its options, and the most times as long as FCM that it may take. */
const ENTRIES: readonly [string, object, number][] = [
  ['fcm', { m: 1.5 }, 2],
  ['entropy-fcm', { nu: 0.2 }, 2],
  ['entropy-fcm', { nu: 0.2, clusterSizes: true }, 2],
  ['pcm', { m: 2 }, 2],
  ['pcm', { m: 1.5 }, 2],
  ['entropy-pcm', { m: 2 }, 2],
  ['fpcm', { m: 2 }, 2],
  ['pfcm', { m: 2 }, 2],
  ['noise-fcm', { m: 2 }, 2],
  ['sparse-pcm', { m: 2 }, 2],
  ['epcm', {}, 3],
];

export async function families(bench: Bench): Promise<void> {
  const words = bench.wordsFor(WORKLOADS[1]);
  const lines = [['', ...bench.backends.flatMap((backend) => [`${backend} ms`, 'vs fcm']), 'target']];
  const baseline = async (): Promise<number[]> => {
    const times: number[] = [];
    for (const backend of bench.backends)
      times.push((await ours(words, 'fcm', { m: 2, backend }))?.milliseconds ?? Number.NaN);
    return times;
  };
  // A machine's speed drifts, so FCM is timed before and after each entry.
  let before = await baseline();
  for (const [algorithm, options, most] of ENTRIES) {
    const expected = await ours(words, algorithm, { ...options, backend: 'reference' });
    const times: number[] = [];
    for (const backend of bench.backends) {
      const result = await ours(words, algorithm, { ...options, backend });
      if (result) checkCenters(`${algorithm} on ${backend}`, result, expected, 1e-4);
      times.push(result?.milliseconds ?? Number.NaN);
    }
    const after = await baseline();
    const ratios = times.map((time, at) => (2 * time) / (before[at] + after[at]));
    const cells = times.flatMap((time, at) => [time.toFixed(1), `${ratios[at].toFixed(2)}×`]);
    lines.push([
      `${algorithm} ${JSON.stringify(options)}`,
      ...cells,
      `${most}× ${verdict(ratios.every((ratio) => ratio <= most))}`,
    ]);
    before = after;
  }
  console.log(`\nAn iteration on the table workload\n${formatTable(lines, 1)}`);
}
