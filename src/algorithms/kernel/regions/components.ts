/** The connected components of points whose links are costly to test. */

import { type Points, squaredDistance } from '../../../math/arrays.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { KdTree } from '../../../math/kd-tree.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';

export interface Edge {
  from: number;
  to: number;
  squared: number;
}

/** How many of the shortest edges between two components are tested in a round. */
const TRIES = 8;

/**
 * Gives each point's root. As in Borůvka's method, in each round every point looks for its nearest neighbour in another
 * component. So only near neighbours are tested, and yet no clump is cut off for having too many close ones.
 */
export async function components(
  points: Points,
  areLinked: (edges: readonly Edge[]) => Promise<boolean[]>,
  checkCancelled: CancellationCheck,
): Promise<Int32Array> {
  const { rows, features, values } = points;
  const tree = new KdTree(points);
  const sets = new DisjointSets(rows);
  const keyOf = (a: number, b: number): number => Math.min(a, b) * rows + Math.max(a, b);
  const tested = new Set<number>();
  for (;;) {
    const roots = sets.roots();
    const shared = tree.sharedLabels(roots);
    const edges: Edge[] = [];
    for (const [from, root] of roots.entries()) {
      const query = values.subarray(from * features, (from + 1) * features);
      const to = tree.nearest(
        query,
        (row) => roots[row] === root,
        (node) => shared[node] === root,
      );
      if (to >= 0) edges.push({ from, to, squared: squaredDistance(values, from, values, to, features) });
      if (from % 64 === 0) await checkCancelled();
    }
    const tries = new Map<number, number>();
    const chosen: Edge[] = [];
    for (const edge of edges.sort((a, b) => a.squared - b.squared)) {
      const pair = keyOf(roots[edge.from], roots[edge.to]);
      const own = keyOf(edge.from, edge.to);
      if (tested.has(own) || tries.get(pair) === TRIES) continue;
      tries.set(pair, (tries.get(pair) ?? 0) + 1);
      tested.add(own);
      chosen.push(edge);
    }
    const linked = await areLinked(chosen);
    if (!linked.includes(true)) return roots;
    for (const [at, { from, to }] of chosen.entries()) if (linked[at]) sets.join(from, to);
  }
}
