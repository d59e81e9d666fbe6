/** The kernel product, an exact one-class fit, and landmarks. */
import { agreement } from '../../src/index.js';
import type { Bench } from './bench.js';
import { runPython, type WholeFit, wholeFit } from './contender.js';
import { ringWorkload } from './density.js';
import { insist, verdict } from './judge.js';
import { ellipsoidWorkload } from './mixture.js';

const SIGMA = 1;
const MB = 1e6;

/** Ours is a whole iteration of kernel FCM, of which the product is the greater part. */
async function product(bench: Bench): Promise<void> {
  const words = bench.wordsFor({ name: 'product', rows: 20000, features: 16, clusters: 4 });
  type Peer = { milliseconds: number; note: string; objective: number };
  const peer = await runPython<Peer>('run-sklearn-kernel.py', [...words, 'product', String(SIGMA)]);
  console.log('\nA Gaussian product of 20000 rows × 16 features with 4 columns');
  console.log(peer ? `scikit-learn (${peer.note}): ${peer.milliseconds.toFixed(0)} ms` : 'scikit-learn: absent');
  const options = { sigma: SIGMA, m: 2, init: true, tolerance: 0 };
  const expected =
    peer?.objective ??
    (await wholeFit(words, 'kernel-fcm', { ...options, maxIterations: 2, backend: 'reference' })).objectives[1];
  for (const backend of bench.backends) {
    const { milliseconds, objectives } = await wholeFit(words, 'kernel-fcm', { ...options, maxIterations: 8, backend });
    insist(
      Math.abs(objectives[1] / expected - 1) < 1e-6,
      `the objective on ${backend} is ${objectives[1]}, not ${expected}`,
    );
    const ratio = (peer?.milliseconds ?? 0) / milliseconds;
    const target = backend === 'simd' ? `, 3× ${verdict(ratio >= 3)}` : '';
    console.log(`${backend}: ${milliseconds.toFixed(0)} ms${peer ? `, ${ratio.toFixed(1)}×${target}` : ''}`);
  }
}

async function oneClass(bench: Bench): Promise<void> {
  const words = bench.wordsFor({ name: 'one-class', rows: 50000, features: 16, clusters: 1 });
  const ours = await wholeFit(words, 'one-class-pcm', { sigma: SIGMA, backend: 'simd' });
  const peer = await runPython<WholeFit>('run-sklearn-kernel.py', [...words, 'svm', String(SIGMA)]);
  const outliers = ours.labels.filter((label) => label < 0).length;
  insist(Math.abs(outliers - 5000) <= 5, `${outliers} rows are outliers`);
  const memory = `${(ours.wholeBytes / MB).toFixed(0)} MB at the peak, 600 MB ${verdict(ours.wholeBytes <= 600 * MB)}`;
  console.log(
    `\nExact one-class-pcm of 50000 rows × 16 features on simd: ${ours.seconds.toFixed(1)} s for ${ours.objectives.length} iterations, ${memory}`,
  );
  if (!peer) return;
  const { accuracy } = agreement(ours.labels, peer.labels);
  insist(accuracy > 0.9, `only ${accuracy} of the labels are those of OneClassSVM`);
  console.log(
    `scikit-learn's OneClassSVM: ${peer.seconds.toFixed(1)} s, with ${(100 * accuracy).toFixed(1)}% of the labels the same`,
  );
}

async function landmarks(bench: Bench): Promise<void> {
  console.log('\nkernel-fcm with 256 landmarks on a ring around a ball, 20 iterations on simd');
  const seconds: number[] = [];
  for (const rows of [100000, 1000000]) {
    const { words, accuracyOf } = ringWorkload(bench, rows);
    const options = {
      clusters: 2,
      sigma: 0.2,
      m: 1.3,
      landmarks: 256,
      tolerance: 0,
      maxIterations: 20,
      backend: 'simd',
    };
    const { labels, wholeBytes, seconds: took } = await wholeFit(words, 'kernel-fcm', options);
    const accuracy = accuracyOf(labels);
    insist(accuracy > 0.95, `the accuracy is ${accuracy}`);
    seconds.push(took);
    console.log(
      `${rows} rows: ${took.toFixed(1)} s, ${(wholeBytes / MB).toFixed(0)} MB at the peak, 1000 MB ${verdict(wholeBytes <= 1000 * MB)}`,
    );
  }
  const growth = seconds[1] / seconds[0];
  console.log(`Ten times the rows took ${growth.toFixed(1)} times as long, 12× ${verdict(growth <= 12)}`);
}

export async function kernel(bench: Bench): Promise<void> {
  for (const part of [product, oneClass, landmarks]) await part(bench);
}

/** The kernel of neighbours beside spectral clustering, and its memory at five times the rows. */
export async function neighbors(bench: Bench): Promise<void> {
  console.log('\nkernel-fcm with the kernel of neighbours');
  for (const [name, workload, rows, clusters] of [
    ['A ring around a ball', ringWorkload, 20000, 2],
    ['Ellipsoids in 16 features', ellipsoidWorkload, 20000, 8],
    ['A ring around a ball', ringWorkload, 100000, 2],
  ] as const) {
    const { words, accuracyOf } = workload(bench, rows);
    const figures = ({ seconds, wholeBytes, labels }: WholeFit): string =>
      `${seconds.toFixed(2)} s, ${(wholeBytes / MB).toFixed(0)} MB at the peak, accuracy ${accuracyOf(labels).toFixed(3)}`;
    const ours = await wholeFit(words, 'kernel-fcm', { clusters, kernel: 'neighbors' });
    insist(accuracyOf(ours.labels) > 0.98, `the accuracy is ${accuracyOf(ours.labels)}`);
    console.log(`${name}, ${rows} rows: ${figures(ours)}`);
    if (rows > 20000) continue;
    const peer = await runPython<WholeFit>('run-sklearn-others.py', [...words, 'spectral']);
    const ratio = (peer?.seconds ?? 0) / ours.seconds;
    console.log(
      `scikit-learn's SpectralClustering: ${peer ? `${figures(peer)}. Ours is ${ratio.toFixed(1)}× as fast, 1× ${verdict(ratio >= 1)}` : 'absent'}`,
    );
  }
}
