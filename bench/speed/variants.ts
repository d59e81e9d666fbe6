/** What a metric and kept missing values cost, beside the plain fit of the same rows. */
import { formatTable } from '../../src/cli/output/format.js';
import { createRandom } from '../../src/math/random.js';
import { normal } from '../accuracy/generated.js';
import type { Bench } from './bench.js';
import { runNode } from './contender.js';
import { insist, verdict } from './judge.js';
import type { Workload } from './workloads.js';

const WORKLOADS: readonly Workload[] = [
  { name: 'table', rows: 1000000, features: 16, clusters: 8 },
  { name: 'vectors', rows: 200000, features: 384, clusters: 16 },
  { name: 'topics', rows: 200000, features: 384, clusters: 256 },
];

const TARGETS = { cosine: 1.1, keep: 2 };

/** Rows around as many random directions as there are clusters, taken in turns. */
export function topicRows({ rows, features, clusters }: Omit<Workload, 'name'>): Float32Array {
  const random = createRandom(1);
  const centers = Float32Array.from({ length: clusters * features }, () => normal(random));
  return new Float32Array(rows * features).map((_, at) => centers[at % centers.length] + 1.5 * (random() - random()));
}

export async function variants({ wordsFor }: Bench): Promise<void> {
  const lines: string[][] = [];
  for (const workload of WORKLOADS) {
    const words = wordsFor({ ...workload, name: `variants-${workload.name}` }, () => topicRows(workload));
    for (const algorithm of ['fcm', 'kmeans']) {
      for (const [kind, target] of Object.entries(TARGETS)) {
        const result = await runNode<Record<'plain' | 'variant' | 'ari', number>>('run-variant-fit.ts', [
          ...words,
          algorithm,
          kind,
        ]);
        const { plain, variant, ari } = result as NonNullable<typeof result>;
        insist(
          ari > 0.9,
          `${algorithm} with ${kind} agrees with the plain fit of ${workload.name} to an ARI of ${ari}`,
        );
        const ratio = variant / plain;
        const shape = `${workload.rows} × ${workload.features}, ${workload.clusters}`;
        lines.push([
          shape,
          algorithm,
          kind,
          plain.toFixed(0),
          variant.toFixed(0),
          `${ratio.toFixed(2)}×`,
          `${target}× ${verdict(ratio <= target)}`,
        ]);
      }
    }
  }
  console.log('\nA whole fit under the cosine metric, and an iteration with a fifth of the values missing');
  console.log(
    formatTable([['rows × features, clusters', '', '', 'plain, ms', 'with it, ms', 'ratio', 'target'], ...lines], 3),
  );
}
