/**
 * The values of centers that none of their rows has. Only the faint memberships of other clusters' rows pull on such a
 * value, so it means nothing, and it creeps on long after the rest has settled.
 */

import { SampleBuilder } from '../../data/points.js';
import type { Update } from '../../engine/loop.js';
import type { Run } from '../../engine/scheduler.js';
import type { Warning } from '../../errors.js';
import { createRandom } from '../../math/random.js';
import { clusterWarning } from '../../model/order.js';
import { partitionRows } from '../../model/partition.js';
import { drawSample } from '../../rows/sample.js';
import { list } from '../../text.js';
import type { FitContext } from '../context.js';

const SAMPLE_ROWS = 8192;
/** In a sample, so many rows of a cluster must lack a value before that is taken for more than chance. */
const TELLING_ROWS = 30;
const MOST_WARNINGS = 5;

export interface UnknownValues {
  warnings: Warning[];
  /** An update that holds those values still. It runs on the host. */
  pinned(update: Update): Update;
}

export async function findUnknownValues(
  { data: { dataset, moments }, execution }: FitContext,
  { recipe, prototypes }: Run,
): Promise<UnknownValues | null> {
  const { features, stats } = dataset;
  const none = new SampleBuilder(0, features).build();
  const sample = await drawSample(dataset, moments, SAMPLE_ROWS, none, createRandom(0));
  const incomplete = { ...sample, hasMissing: true };
  const { labels } = await partitionRows(incomplete, recipe, prototypes, execution);
  const sizes = new Int32Array(prototypes.clusters);
  const isKnown = new Uint8Array(prototypes.centers.length);
  for (const [row, label] of labels.entries()) {
    if (label < 0) continue;
    sizes[label]++;
    for (let j = 0; j < features; j++)
      if (!Number.isNaN(sample.values[row * features + j])) isKnown[label * features + j] = 1;
  }
  const fewest = dataset.rows > SAMPLE_ROWS ? TELLING_ROWS : 1;
  const clusterOf = (at: number): number => Math.floor(at / features);
  const places = [...isKnown.keys()].filter((at) => !isKnown[at] && sizes[clusterOf(at)] >= fewest);
  if (places.length === 0) return null;

  const columnsOf = (cluster: number): (string | number)[] =>
    places.filter((at) => clusterOf(at) === cluster).map((at) => stats.schema.names?.[at % features] ?? at % features);
  const rows = dataset.rows > SAMPLE_ROWS ? 'sampled row' : 'row';
  const warnings = [...new Set(places.map(clusterOf))].map((cluster) =>
    clusterWarning(
      'unknown-center',
      [cluster],
      ([own]) =>
        `No ${rows} of cluster ${own} has a value in these columns: ${list(columnsOf(cluster))}. Its center is unknown there, so ignore those values.`,
      { column: columnsOf(cluster)[0] },
    ),
  );
  const pinned = (update: Update): Update => ({
    apply(before, sums) {
      const next = update.apply(before, sums);
      const centers = next.centers.slice();
      for (const at of places) centers[at] = before.centers[at];
      return { ...next, centers };
    },
  });
  return { warnings: warnings.slice(0, MOST_WARNINGS), pinned };
}
