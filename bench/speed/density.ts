/** CDIBM beside DBSCAN, on a ring around a ball. */
import { agreement } from '../../src/index.js';
import { ringAndBall } from '../accuracy/generated.js';
import type { Bench } from './bench.js';
import { runPython, type WholeFit, wholeFit } from './contender.js';
import { insist, verdict } from './judge.js';

const SUBCLUSTERS = 100;

/** The scene as a workload, and the classes of its rows. They take turns, so that the first rows hold both. */
export function ringWorkload(bench: Bench, rows: number): { words: string[]; accuracyOf(labels: number[]): number } {
  const scene = ringAndBall(0, rows);
  const order = Array.from({ length: rows }, (_, at) => (at * 7919) % rows);
  return {
    words: bench.wordsFor({ name: `ring-${rows}`, rows, features: 2, clusters: 2 }, () =>
      order.flatMap((row) => scene.rows[row]),
    ),
    accuracyOf: (labels) =>
      agreement(
        labels,
        labels.map((_, at) => scene.truth[order[at]]),
      ).accuracy,
  };
}

export async function density(bench: Bench): Promise<void> {
  console.log(`\ncdibm with ${SUBCLUSTERS} sub-clusters on a ring around a ball`);
  const seconds: number[] = [];
  for (const rows of [10000, 100000, 200000]) {
    const { words, accuracyOf } = ringWorkload(bench, rows);
    const ours = await wholeFit(words, 'cdibm', { maxSubclusters: SUBCLUSTERS });
    const peer = await runPython<WholeFit>('run-sklearn-others.py', [...words, 'dbscan']);
    for (const { labels } of peer ? [ours, peer] : [ours])
      insist(accuracyOf(labels) > 0.98, `the accuracy is ${accuracyOf(labels)}`);
    const figures = ({ seconds: took, wholeBytes }: WholeFit): string =>
      `${took.toFixed(2)} s, ${(wholeBytes / 1e6).toFixed(0)} MB at the peak`;
    console.log(`${rows} rows: ${figures(ours)}; scikit-learn's DBSCAN: ${peer ? figures(peer) : 'absent'}`);
    seconds.push(ours.seconds);
  }
  console.log(
    `100000 rows took ${(seconds[1] / seconds[0]).toFixed(1)} times as long as 10000, 15× ${verdict(seconds[1] <= 15 * seconds[0])}`,
  );
}
