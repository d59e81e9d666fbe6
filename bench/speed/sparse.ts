/** Whole fits of wide sparse rows, beside scikit-learn's k-means. */

import { join } from 'node:path';
import { agreement } from '../../src/index.js';
import type { Bench } from './bench.js';
import { runNode, runPython } from './contender.js';
import { insist, verdict } from './judge.js';
import { type Documents, writeDocuments } from './sparse-rows.js';

interface Timed {
  seconds: number;
  /** The sum of squared distances from each row to the center of its label. */
  sse: number;
  iterations: number;
  labels: number[];
}

interface OwnFit extends Timed {
  objective: number;
  /** The peak of the whole process, which holds the rows too. */
  bytes: number;
  cells: number;
  warnings: string[];
}

const SHAPE = { rows: 100000, cols: 100000, topics: 100 };
const WORKLOADS: Record<string, Documents> = {
  'Topics among Zipf words': { ...SHAPE, draws: 120, own: 0.25, isZipf: true },
  'Topics among even words': { ...SHAPE, draws: 102, own: 0.25, isZipf: false },
  'No topics': { ...SHAPE, draws: 128, own: 0, isZipf: true },
};
/** The most time as a share of scikit-learn's, and the most error of k-means over that one's. */
const MOST = { kmeans: 0.5, fcm: 1, sse: 1.003 };
/** The most memory: so many times the rows and the centers, and so many bytes more. */
const MEMORY = { times: 3, more: 200e6 };

export async function sparse(bench: Bench): Promise<void> {
  const { rows, cols, topics } = SHAPE;
  console.log(`\nWhole fits of ${rows} × ${cols} sparse rows in ${topics} clusters, on simd`);
  const truth = Array.from({ length: rows }, (_, row) => row % topics);
  const describe = ({ seconds, iterations, labels }: Timed): string =>
    `${seconds.toFixed(1)} s, ${iterations} iterations, ARI ${agreement(labels, truth).ari.toFixed(3)}`;
  for (const [title, documents] of Object.entries(WORKLOADS)) {
    const file = join(bench.folder, 'sparse.bin');
    writeDocuments(file, documents);
    const words = [file, ...[rows, cols, topics].map(String)];
    const theirs = await runPython<Timed>('run-sparse-peer.py', words);
    console.log(`${title}. scikit-learn: ${theirs ? describe(theirs) : 'absent'}`);
    for (const algorithm of ['kmeans', 'fcm'] as const) {
      const own = (await runNode<OwnFit>('run-sparse.ts', [...words, algorithm])) as OwnFit;
      const { seconds, sse, objective, bytes, cells, warnings } = own;
      insist(
        Math.abs(objective / sse - 1) < (algorithm === 'kmeans' ? 1e-5 : 0.05),
        `the objective is ${objective}, and the error ${sse}`,
      );
      insist(documents.own === 0 || agreement(own.labels, truth).ari > 0.95, 'the topics are not found');
      const allowed = MEMORY.times * (8 * cells + 4 * rows + 8 * topics * cols) + MEMORY.more;
      const time = theirs && seconds / theirs.seconds;
      const parts = [
        describe(own),
        time && `${time.toFixed(2)} of the time, ${MOST[algorithm]} ${verdict(time <= MOST[algorithm])}`,
        theirs &&
          `${(sse / theirs.sse).toFixed(4)} of the error${algorithm === 'kmeans' ? `, ${MOST.sse} ${verdict(sse <= MOST.sse * theirs.sse)}` : ''}`,
        `${Math.round(bytes / 1e6)} MB, ${Math.round(allowed / 1e6)} ${verdict(bytes <= allowed)}`,
        ...warnings,
      ];
      console.log(`  ${algorithm}: ${parts.filter(Boolean).join('; ')}`);
    }
  }
}
