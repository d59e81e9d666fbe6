/** The start from k-means on the one-hot rows, and the repair of a run that left clusters without rows. */

import type { Sample } from '../../../data/points.js';
import { type Prototypes, pointPrototypes } from '../../../engine/passes.js';
import type { Run } from '../../../engine/scheduler.js';
import type { FitContext } from '../../../fitting/context.js';
import { kmeansPlusPlus } from '../../../fitting/search/seeding/kmeans-plus-plus.js';
import { createRandom } from '../../../math/random.js';
import { withRows } from '../../../rows/host-passes.js';

/**
 * The modes of the clusters that k-means finds among one-hot rows. A mean moves by degrees where a mode cannot move at
 * all, so it finds groups that differ in a few answers among many that all share. Null if the rows are too few.
 */
export async function modesOfMeans(
  { settings, execution, search }: FitContext,
  oneHotRows: Sample,
  starts: readonly number[],
  clusters: number,
): Promise<Float64Array | null> {
  const { LocalSearch, mostCenters } = await import('../../../fitting/search/seeding/local-search.js');
  if (clusters === 1 || oneHotRows.rows < mostCenters(clusters)) return null;
  const { checkCancelled, threads } = execution;
  const random = createRandom(settings.seed);
  const seeds = await kmeansPlusPlus(oneHotRows, clusters, random, checkCancelled);
  // One back end searches for all, so that they begin alike.
  const { centers } = await withRows(
    oneHotRows,
    mostCenters(clusters),
    { backend: 'auto', threads, checkCancelled },
    (session) =>
      new LocalSearch(session, oneHotRows, random, checkCancelled, false).improve(seeds, search.effort, () => {}),
  );
  const features = starts.length - 1;
  return Float64Array.from({ length: clusters * features }, (_, at) => {
    const shares = centers.subarray(Math.floor(at / features) * oneHotRows.features);
    const j = at % features;
    const own = shares.subarray(starts[j], starts[j + 1]);
    return starts[j] + own.indexOf(Math.max(...own));
  });
}

/** The prototypes, with a sampled row for each empty cluster. Null if none is empty, or no row is to spare. */
function reseeded({ clusters, centers, geometry }: Prototypes, { rows, features, values }: Sample): Prototypes | null {
  const width = geometry.length / clusters;
  const sizes = new Int32Array(clusters);
  const placed = Array.from({ length: rows }, (_, row) => {
    const slots = values.subarray(row * features, (row + 1) * features);
    const distances = Array.from(sizes, (_, i) => slots.reduce((total, slot) => total + geometry[i * width + slot], 0));
    const distance = Math.min(...distances);
    sizes[distances.indexOf(distance)]++;
    return { slots, distance, cluster: distances.indexOf(distance) };
  });
  const empty = [...sizes.keys()].filter((i) => sizes[i] === 0);
  if (empty.length === 0) return null;
  const next = centers.slice();
  const taken = new Set<string>();
  for (const { slots, distance, cluster } of placed.sort((a, b) => b.distance - a.distance)) {
    if (taken.size === empty.length || distance === 0) break;
    if (sizes[cluster] < 2 || taken.has(String(slots))) continue;
    sizes[cluster]--;
    next.set(slots, empty[taken.size] * features);
    taken.add(String(slots));
  }
  return taken.size > 0 ? pointPrototypes(next, clusters) : null;
}

const MOST_REPAIRS = 3;

/**
 * Gives each cluster without rows the worst placed row as its mode, and lets the run `settle` from there.
 * If the iterations keep emptying it, the modes `stay` as they were set.
 */
export async function withoutEmpty(
  run: Run,
  sample: Sample,
  settle: (start: Prototypes) => Promise<Run>,
  stay: (start: Prototypes) => Promise<Pick<Run, 'prototypes' | 'sums'>>,
): Promise<Run> {
  let latest = run;
  for (let repairs = 0; repairs < 2 * MOST_REPAIRS; repairs++) {
    const start = reseeded(latest.prototypes, sample);
    if (!start) break;
    latest = repairs < MOST_REPAIRS ? await settle(start) : { ...latest, ...(await stay(start)) };
  }
  return latest;
}
