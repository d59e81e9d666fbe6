/** Times the fits of one workload under two sets of options, in turns. The second may have missing values. */
import { createRandom } from '../../src/math/random.js';
import { loadPackage, readTask } from './measured.js';
import { median } from './workloads.js';

const { fit, agreement } = await loadPackage();
const { matrix, init, rest } = readTask();
const [algorithm, kind] = rest as ['fcm' | 'kmeans', 'cosine' | 'keep'];
const TURNS = kind === 'keep' ? 1 : 7;
const ITERATIONS = 10;

const random = createRandom(1);
const holed = { ...matrix, data: matrix.data.map((value) => (kind === 'keep' && random() < 0.2 ? Number.NaN : value)) };

/** The time of a whole default fit, or with `keep` that of one plain iteration. */
async function time(isVariant: boolean): Promise<{ ms: number; labels: Int32Array }> {
  const began = performance.now();
  if (kind !== 'keep') {
    const { labels } = await fit(algorithm, matrix, { clusters: init.length, metric: isVariant ? kind : 'euclidean' });
    return { ms: performance.now() - began, labels };
  }
  const ends: number[] = [];
  const { labels } = await fit(algorithm, isVariant ? holed : matrix, {
    ...(algorithm === 'fcm' && { m: 1.2 }),
    init,
    missing: 'keep',
    tolerance: 0,
    maxIterations: ITERATIONS,
    onProgress: () => ends.push(performance.now()),
  });
  return { ms: (ends[ITERATIONS - 1] - ends[1]) / (ITERATIONS - 2), labels };
}

const runs: Awaited<ReturnType<typeof time>>[][] = [[], []];
for (let turn = 0; turn < 2 * TURNS; turn++) runs[turn % 2].push(await time(turn % 2 === 1));
const [plain, variant] = runs.map((own) => median(own.map(({ ms }) => ms)));
console.log(JSON.stringify({ plain, variant, ari: agreement(runs[0][0].labels, runs[1][0].labels).ari }));
