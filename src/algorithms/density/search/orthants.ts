/** The nearest neighbours of a point in each orthant around it (Köse and Hocaoğlu 2022, algorithm 1). */

import type { Sample } from '../../../data/points.js';
import { pickRows } from '../../../data/subsets.js';
import type { Execution } from '../../../engine/select.js';
import type { Session } from '../../../engine/session.js';
import type { Points } from '../../../math/arrays.js';
import { KdTree } from '../../../math/kd-tree.js';
import { withRows } from '../../../rows/host-passes.js';

/**
 * Finds the neighbours of some rows, as queries × orthants × k rows, the nearest first, and then −1. Bit j of an
 * orthant is set where the query is no less.
 */
export type Orthants = (queries: readonly number[]) => Promise<Int32Array>;

/** The most features at which a k-d tree on the CPU beats comparing all pairs on a GPU. */
const TREE_FEATURES = 4;

/** Gives `use` a search for orthant neighbours among `points`, which must differ from each other. */
export function withOrthants<Result>(
  points: Sample,
  k: number,
  execution: Execution,
  use: (orthants: Orthants) => Promise<Result>,
): Promise<Result> {
  let tree: KdTree | undefined;
  const onHost: Orthants = async (queries) => {
    tree ??= new KdTree(points);
    const width = k << points.features;
    const found = new Int32Array(queries.length * width).fill(-1);
    const search = orthantSearch(tree, k);
    for (const [at, row] of queries.entries()) {
      search(row, found.subarray(at * width, (at + 1) * width));
      if (at % 64 === 0) await execution.checkCancelled();
    }
    return found;
  };
  const named = execution.backend === 'webgpu' || execution.device !== undefined;
  if (!named && (execution.backend !== 'auto' || points.features <= TREE_FEATURES)) return use(onHost);
  const onDevice =
    (session: Session): Orthants =>
    async (queries) =>
      (await session.orthants?.(pickRows(points, queries), k)) ?? onHost(queries);
  return withRows(points, points.rows, execution, (session) => use(onDevice(session)));
}

function orthantSearch(tree: KdTree, k: number): (row: number, found: Int32Array) => void {
  const { features, values }: Points = tree.points;
  const { low, high } = tree;
  const distances = new Float64Array(k << features);
  return (self, found) => {
    const query = values.subarray(self * features, (self + 1) * features);
    distances.fill(Number.POSITIVE_INFINITY);
    tree.search(query, {
      reach(node) {
        let certain = 0;
        let either = 0;
        for (let j = 0; j < features; j++) {
          if (query[j] >= high[node * features + j]) certain |= 1 << j;
          else if (query[j] >= low[node * features + j]) either |= 1 << j;
        }
        let farthest = distances[certain * k + k - 1];
        for (let bits = either; bits > 0; bits = (bits - 1) & either)
          farthest = Math.max(farthest, distances[(certain | bits) * k + k - 1]);
        // A row that ties for the last place may still win it.
        return farthest * (1 + 1e-12);
      },
      visit(row, squared) {
        let orthant = 0;
        for (let j = 0; j < features; j++) if (query[j] >= values[row * features + j]) orthant |= 1 << j;
        const first = orthant * k;
        let at = first + k;
        for (
          ;
          at > first &&
          row !== self &&
          (squared < distances[at - 1] || (squared === distances[at - 1] && row < found[at - 1]));
          at--
        ) {
          if (at === first + k) continue;
          distances[at] = distances[at - 1];
          found[at] = found[at - 1];
        }
        if (at === first + k) return;
        distances[at] = squared;
        found[at] = row;
      },
    });
  };
}
