/** Sub-clusters that start inside the groups of a sample, and are linked as those are. */

import { openGraph } from '../../../backends/open-for-work.js';
import type { Sample } from '../../../data/points.js';
import { mergeDuplicates, pickRows, pickSample, pointsFrom } from '../../../data/subsets.js';
import { LEAST_MASS, MASS } from '../../../engine/passes.js';
import type { FitContext } from '../../../fitting/context.js';
import { densityGroups } from '../../../fitting/search/density/groups.js';
import { neighbourCount } from '../../../fitting/search/density/landscape.js';
import { argmin, type Points, sum } from '../../../math/arrays.js';
import { KdTree } from '../../../math/kd-tree.js';
import { createRandom, shuffled } from '../../../math/random.js';
import { drawUniform } from '../../../rows/sample.js';
import type { CdibmOptions, Linkage } from './options.js';

/** The most rows whose density is read. */
const SAMPLE_ROWS = 20000;
/** A cell is halved while it has so many points for each feature. Its halves can then each fit a covariance. */
const HALVED_ROWS = 8;

interface Cell {
  members: number[];
  mean: number[];
  /** The sum of squares about the mean, for each feature. */
  scatter: Float64Array;
}

function cellOf({ values, features }: Points, members: number[]): Cell {
  const columns = Array.from({ length: features }, (_, j) => members.map((point) => values[point * features + j]));
  const mean = columns.map((column) => sum(column) / members.length);
  return {
    members,
    mean,
    scatter: Float64Array.from(columns, (column, j) => sum(column.map((value) => (value - mean[j]) ** 2))),
  };
}

/** The means of up to `most` cells. The groups are the first cells, and the most scattered one is cut in turn. */
function cutIntoCells(points: Points, groups: readonly number[][], most: number): Sample {
  const { features, values } = points;
  const cells = groups.map((members) => cellOf(points, members));
  while (cells.length < most) {
    const gains = Float64Array.from(cells, ({ members, scatter }) =>
      members.length < HALVED_ROWS * features ? 0 : -sum(scatter),
    );
    const widest = argmin(gains);
    if (gains[widest] === 0) break;
    const { members, scatter } = cells[widest];
    const j = argmin(scatter.map((value) => -value));
    const sorted = members.toSorted((a, b) => values[a * features + j] - values[b * features + j]);
    const half = sorted.length >> 1;
    cells.splice(widest, 1, cellOf(points, sorted.slice(0, half)), cellOf(points, sorted.slice(half)));
  }
  return {
    ...pointsFrom(
      cells.map(({ mean }) => mean),
      features,
    ),
    weights: new Float64Array(cells.length).fill(1),
  };
}

export async function byDensity(
  { data: { dataset }, execution, settings, warnings }: FitContext,
  { maxSubclusters }: CdibmOptions,
): Promise<Linkage> {
  const { features, checkCancelled } = dataset;
  const random = createRandom(settings.seed);
  const drawn = mergeDuplicates(await drawUniform(dataset, SAMPLE_ROWS, random));
  // The search for neighbours is quickest in a random order.
  const points = pickSample(drawn, shuffled([...drawn.weights.keys()], random));
  const graph = await openGraph(points.rows ** 2 * features, checkCancelled, execution, warnings);
  const neighbours = await graph
    .attempt((unit) => unit.neighbours(points, points, neighbourCount(points.rows)))
    .finally(() => graph.close());
  const groups = densityGroups(points, neighbours).slice(0, maxSubclusters);
  return {
    starts: cutIntoCells(points, groups, maxSubclusters),
    rootsOf({ prototypes: { clusters, centers }, sums }): Int32Array {
      const tree = new KdTree(pickRows(points, groups.flat()));
      const owners = groups.flatMap((members, group) => members.map(() => group));
      return new Int32Array(clusters).map((_, i) =>
        sums.tallies[MASS][i] > LEAST_MASS
          ? owners[tree.nearest(centers.subarray(i * features, (i + 1) * features))]
          : -1,
      );
    },
  };
}
