/**
 * Whole default fits beside scikit-learn and faiss: the time until a user has centers and labels,
 * and how good those are.
 */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from './bench.js';
import { runPython } from './contender.js';
import { detailsOf, ownFit, type Timed } from './default-fit.js';
import { insist, verdict } from './judge.js';

/** For each set of rows, its numbers of clusters with the most time for `kmeans` and `fcm`, over scikit-learn's. */
const TARGETS: Record<string, { clusters: number; kmeans: number; fcm: number }[]> = {
  photo: [{ clusters: 16, kmeans: 0.1, fcm: 0.12 }],
  table: [{ clusters: 16, kmeans: 0.2, fcm: 0.25 }],
  fashion: [
    { clusters: 10, kmeans: 0.33, fcm: 0.6 },
    { clusters: 256, kmeans: 0.2, fcm: 0.5 },
  ],
  embeddings: [{ clusters: 256, kmeans: 0.15, fcm: 0.4 }],
};

/** The most SSE, over scikit-learn's. */
const MOST_SSE = { kmeans: 1.005, fcm: 1.06 };

/** An SSE this far above scikit-learn's is a wrong result, and not a missed target. */
const WRONG_SSE = 1.25;

function print(name: string, { seconds, sse }: Timed, base: Timed, note: string = ''): void {
  insist(sse < WRONG_SSE * base.sse, `${name} has ${sse / base.sse} times the SSE of scikit-learn`);
  const ratios = `${(seconds / base.seconds).toFixed(3)} of the time, SSE ${(sse / base.sse).toFixed(4)}`;
  console.log(`  ${name.padEnd(16)}${seconds.toFixed(2).padStart(7)} s, ${ratios}  ${note}`);
}

/**
 * `fits` compares on `auto`. With `onGpu`, it times the same fits on `webgpu`,
 * and how much of that is the host's own work.
 */
async function compare(bench: Bench, onGpu: boolean): Promise<void> {
  for (const [name, targets] of Object.entries(TARGETS)) {
    const file = join(bench.folder, `fits-${name}.f32`);
    const size = await runPython<{ rows: number; features: number }>('make-fit-workload.py', [name, file]);
    if (!size) console.log(`\n${name}: absent. It needs NumPy, scikit-image and Debian's dataset-fashion-mnist.`);
    for (const target of size ? targets : []) {
      const words = [file, ...[size?.rows, size?.features, target.clusters, 0].map(String)];
      console.log(`\n${name}: ${words[1]} rows × ${words[2]} features, ${target.clusters} clusters`);
      await (onGpu ? onDevice(words) : besidePeers(words, target));
    }
    rmSync(file, { force: true });
  }
}

async function besidePeers(words: string[], target: (typeof TARGETS)[string][number]): Promise<void> {
  const sklearn = await runPython<Timed>('run-peer-fit.py', [...words, 'sklearn']);
  if (!sklearn) return console.log('  scikit-learn is absent');
  const faiss = await runPython<Timed>('run-peer-fit.py', [...words, 'faiss']);
  print('scikit-learn', sklearn, sklearn);
  if (faiss) print('faiss', faiss, sklearn);
  for (const algorithm of ['kmeans', 'fcm'] as const) {
    const own = await ownFit(words, algorithm, {});
    const isQuick = own.seconds <= target[algorithm] * sklearn.seconds;
    const isGood = own.sse <= MOST_SSE[algorithm] * sklearn.sse && !own.warnings.includes('coincident-centers');
    const verdicts = `time ≤ ${target[algorithm]} ${verdict(isQuick)}, SSE ≤ ${MOST_SSE[algorithm]} ${verdict(isGood)}`;
    print(algorithm, own, sklearn, verdicts + detailsOf(own));
  }
  if (!faiss || target.clusters < 256) return;
  const quick = await ownFit(words, 'kmeans', { effort: 'quick' });
  const isMet = quick.seconds <= faiss.seconds && quick.sse <= faiss.sse;
  print('kmeans, quick', quick, sklearn, `faiss's SSE in its time ${verdict(isMet)}${detailsOf(quick)}`);
}

/** The target for the host's time is a fifth of what it was in release 0.1.0, on the same machine. */
async function onDevice(words: string[]): Promise<void> {
  const own = await ownFit(words, 'kmeans', { backend: 'webgpu' }, 1);
  const cpu = await ownFit(words, 'kmeans', {}, 1);
  insist(Math.abs(own.sse / cpu.sse - 1) < 0.02, 'webgpu and simd end far apart');
  console.log(
    `  kmeans on webgpu ${own.seconds.toFixed(2)} s, of which the host worked ${own.busySeconds.toFixed(2)}${detailsOf(own)}`,
  );
}

export function fits(bench: Bench): Promise<void> {
  return compare(bench, false);
}

export async function gpuFits(bench: Bench): Promise<void> {
  if (bench.backends.includes('webgpu')) await compare(bench, true);
}
