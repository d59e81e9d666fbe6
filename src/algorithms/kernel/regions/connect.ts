/** The clusters of a one-class model: the connected regions above its threshold (Filippone et al. 2010, IV-D). */

import { fromWorking } from '../../../data/frame.js';
import { toRows } from '../../../data/matrix.js';
import { allRows, pickRows } from '../../../data/subsets.js';
import type { Run } from '../../../engine/scheduler.js';
import type { Warning } from '../../../errors.js';
import { warning } from '../../../errors.js';
import { MAX_CLUSTERS } from '../../../fitting/options/common.js';
import { drawRows } from '../../../fitting/search/seeding/seeder.js';
import type { Solver } from '../../../fitting/search/solver.js';
import { type Points, sum } from '../../../math/arrays.js';
import type { Predictor } from '../../../model/representation.js';
import { plainList, type StoredPrototypes } from '../../../model/stored.js';
import { datasetOf } from '../../../rows/host-points.js';
import { labelRows } from '../../../rows/labelling.js';
import { openLabeller } from '../model/labeller.js';
import { components, type Edge } from './components.js';
import type { OneClassOptions } from './options.js';

/** The most points at which a segment is tested, as in the paper. They lie no closer than `POINTS_PER_SIGMA` to a σ. */
const MOST_POINTS = 20;
const POINTS_PER_SIGMA = 4;
/** The rows for each landmark in the sample that the regions are made of. */
const ROWS_PER_LANDMARK = 16;
const SMALLEST = { rows: 3, share: 0.01 };

export async function connectRegions(
  solver: Solver,
  { recipe, prototypes }: Run,
  options: OneClassOptions,
): Promise<{ stored: StoredPrototypes; warnings: Warning[] }> {
  const { space } = solver;
  const { data, settings, execution } = solver.context;
  const { dataset } = data;
  const { features, frame, unitWeight, totalWeight } = dataset;
  const stored = await space.store(prototypes);
  const model: Predictor = { ...stored, recipe, transform: null };
  const { outlierThreshold } = await labelRows(await space.labeller(model), dataset, model, options);
  const areInside = async (points: Points): Promise<boolean[]> => {
    const tested = await datasetOf(points, execution.checkCancelled);
    const labeller = await openLabeller(model, tested, execution, []);
    const { labels } = await labelRows(labeller, tested, model, { outlierThreshold }).finally(() => labeller.close());
    return Array.from(labels, (label) => label === 0);
  };

  const rows = await (options.landmarks
    ? drawRows(data, ROWS_PER_LANDMARK * options.landmarks, settings.seed)
    : allRows(dataset));
  const inside = (await areInside(rows)).flatMap((yes, row) => (yes && rows.weights[row] > 0 ? [row] : []));
  const points = pickRows(rows, inside);
  const step = (options.sigma ?? 0) / frame.unit / POINTS_PER_SIGMA;
  const roots = await components(
    points,
    (edges) => testSegments(points, edges, step, areInside),
    execution.checkCancelled,
  );

  const masses = new Float64Array(points.rows);
  for (const [at, root] of roots.entries()) masses[root] += rows.weights[inside[at]];
  const least = options.minClusterSize ?? Math.max(SMALLEST.rows, (SMALLEST.share * totalWeight) / unitWeight);
  const kept = [...new Set(roots)]
    .sort((a, b) => masses[b] - masses[a])
    .filter((root, rank) => rank === 0 || (rank < MAX_CLUSTERS && masses[root] / unitWeight >= least));
  const dropped = 1 - sum(kept.map((root) => masses[root])) / sum(masses);
  const warnings: Warning[] = [];
  if (dropped > 0.1) {
    const remedy = 'Widen the kernel, or lower the least size of a cluster.';
    warnings.push(
      warning(
        'small-regions',
        `${Math.round(100 * dropped)}% of the typical rows lie in small regions, and count as outliers. ${remedy}`,
        { option: 'minClusterSize', value: least },
      ),
    );
  }
  const clusterOf = new Map(kept.map((root, cluster) => [root, cluster]));
  const clusters = Array.from(roots, (root) => clusterOf.get(root) ?? -1);
  const means = new Float64Array(kept.length * features);
  for (const [at, cluster] of clusters.entries()) {
    const share = rows.weights[inside[at]] / masses[roots[at]];
    for (let j = 0; j < features && cluster >= 0; j++)
      means[cluster * features + j] += share * points.values[at * features + j];
  }
  const regions = { points: toRows(points.values, features).map(plainList), clusters };
  const centers = kept.length > 0 ? fromWorking(frame, means) : stored.centers;
  return { stored: { centers, frame, state: { ...stored.state, regions } }, warnings };
}

/** Whether each segment stays inside. All their points are scored in one pass. */
async function testSegments(
  { features, values }: Points,
  edges: readonly Edge[],
  step: number,
  areInside: (points: Points) => Promise<boolean[]>,
): Promise<boolean[]> {
  const counts = edges.map(({ squared }) =>
    squared > 0 ? Math.min(MOST_POINTS, Math.ceil(Math.sqrt(squared) / step)) : 0,
  );
  const tested = new Float64Array(sum(counts) * features);
  let next = 0;
  for (const [at, { from, to }] of edges.entries()) {
    for (let point = 1; point <= counts[at]; point++) {
      const share = point / (counts[at] + 1);
      for (let j = 0; j < features; j++)
        tested[next++] = (1 - share) * values[from * features + j] + share * values[to * features + j];
    }
  }
  const inside = next > 0 ? await areInside({ rows: next / features, features, values: tested }) : [];
  let end = 0;
  return counts.map((count) => {
    end += count;
    return !inside.slice(end - count, end).includes(false);
  });
}
