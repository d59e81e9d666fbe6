import type { Bench } from './bench.js';
import { runNode } from './contender.js';
import { insist, verdict } from './judge.js';

interface Result {
  milliseconds: number;
  /** The peak of the whole process. */
  wholeBytes: number;
  exact: number;
  sampled: number;
}

export async function silhouette(bench: Bench): Promise<void> {
  const words = bench.wordsFor({ name: 'silhouette', rows: 100000, features: 20, clusters: 5 });
  const { milliseconds, wholeBytes, exact, sampled } = (await runNode<Result>('run-silhouette.ts', [
    ...words,
    'simd',
  ])) as Result;
  insist(Math.abs(exact / sampled - 1) < 0.05, `the silhouette is ${exact}, but ${sampled} on a sample`);
  const memory = `${(wholeBytes / 1e6).toFixed(0)} MB at the peak, 500 MB ${verdict(wholeBytes <= 500e6)}`;
  console.log(
    `\nThe exact silhouette of 100000 rows × 20 features on simd: ${(milliseconds / 1000).toFixed(1)} s, ${memory}`,
  );
}
