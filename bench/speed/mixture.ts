/** A whole fit of gath-geva beside scikit-learn's Gaussian mixture. */
import { agreement } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { normal } from '../accuracy/generated.js';
import type { Bench } from './bench.js';
import { runPython, type WholeFit, wholeFit } from './contender.js';
import type { ringWorkload } from './density.js';
import { insist, verdict } from './judge.js';
import type { Workload } from './workloads.js';

const FEATURES = 16;
const CLUSTERS = 8;
const ROWS = 1000000;

/** Tilted ellipsoids that touch. Row i belongs to cluster i mod their number. */
function ellipsoids({ rows, features, clusters }: Workload): Float32Array {
  const random = createRandom(0);
  const draw = (): number[] => Array.from({ length: features }, () => normal(random));
  const shapes = Array.from({ length: clusters }, () => ({ center: draw(), axis: draw() }));
  const values = new Float32Array(rows * features);
  for (let row = 0; row < rows; row++) {
    const { center, axis } = shapes[row % clusters];
    const along = normal(random) / 2;
    values.set(
      draw().map((noise, j) => center[j] + along * axis[j] + noise / 2),
      row * features,
    );
  }
  return values;
}

/** The ellipsoids as a workload, and the accuracy of the first rows' labels. */
export function ellipsoidWorkload(bench: Bench, rows: number): ReturnType<typeof ringWorkload> {
  const workload = { name: `ellipsoids-${rows}`, rows, features: FEATURES, clusters: CLUSTERS };
  return {
    words: bench.wordsFor(workload, () => ellipsoids(workload)),
    accuracyOf: (labels) =>
      agreement(
        labels,
        labels.map((_, row) => row % CLUSTERS),
      ).accuracy,
  };
}

export async function mixture(bench: Bench): Promise<void> {
  const { words, accuracyOf } = ellipsoidWorkload(bench, ROWS);
  const figures = (fit: WholeFit): string =>
    `${fit.seconds.toFixed(1)} s, accuracy ${accuracyOf(fit.labels).toFixed(3)}`;
  const ours = await wholeFit(words, 'gath-geva', { clusters: CLUSTERS });
  insist(accuracyOf(ours.labels) > 0.98, `the accuracy is ${accuracyOf(ours.labels)}`);
  console.log(`\ngath-geva on ${ROWS} rows × ${FEATURES} features with ${CLUSTERS} clusters: ${figures(ours)}`);
  const peer = await runPython<WholeFit>('run-sklearn-others.py', [...words, 'mixture']);
  const ratio = (peer?.seconds ?? 0) / ours.seconds;
  console.log(
    `scikit-learn's GaussianMixture: ${peer ? `${figures(peer)}. Ours is ${ratio.toFixed(1)}× as fast, 3× ${verdict(ratio >= 3)}` : 'absent'}`,
  );
}
