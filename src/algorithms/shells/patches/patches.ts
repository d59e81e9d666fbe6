/** Pieces of a surface, as sets of points with their sums. */

import { pickRows } from '../../../data/subsets.js';
import { pointPrototypes, type Recipe } from '../../../engine/passes.js';
import { iterate } from '../../../engine/scheduler.js';
import type { Execution } from '../../../engine/select.js';
import { covariance, roundGeometry } from '../../../engine/updates/covariance.js';
import { kmeansPlusPlus } from '../../../fitting/search/seeding/kmeans-plus-plus.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import type { Random } from '../../../math/random.js';
import type { Eigensystem } from '../../../math/symmetric.js';
import { principalAxes, type Vector } from '../../../math/vectors.js';
import { withRows } from '../../../rows/host-passes.js';
import type { Scene } from '../common/scene.js';
import { momentsOf } from '../quadrics/quadric-fit.js';

export interface Patch extends Eigensystem {
  rows: number[];
  mean: Vector;
  /** The sums of monomials about the origin, so that those of two patches add up. */
  moments: Float64Array;
}

const RECIPE: Recipe = { distance: 'mahalanobis', rule: { name: 'fuzzy', m: 1.4 }, sums: 'covariances' };
const ITERATIONS = 15;
/** How many nearest neighbours a point is linked to. */
export const LINKS = 8;

export function patchOf({ all }: Scene, rows: number[]): Patch {
  const points = rows.map((row) => all[row]);
  return {
    rows,
    ...principalAxes(points),
    moments: momentsOf(
      points,
      points[0].map(() => 0),
    ),
  };
}

/** The connected sets of points that have one label. Those of −1 are left out. */
export function connected(labels: ArrayLike<number>, links: readonly number[][]): number[][] {
  const sets = new DisjointSets(links.length);
  for (const [row, others] of links.entries())
    for (const other of others) if (labels[other] === labels[row]) sets.join(row, other);
  const groups = new Map<number, number[]>();
  for (const [row, root] of sets.roots().entries())
    if (labels[row] >= 0) (groups.get(root) ?? groups.set(root, []).get(root))?.push(row);
  return [...groups.values()];
}

/**
 * Cuts the picked points into far too many Gustafson–Kessel clusters, each of which flattens against the surface.
 * Gives each point's cluster, or −1 if it is not picked.
 */
export async function overSegment(
  scene: Scene,
  picks: number[],
  clusters: number,
  random: Random,
  execution: Execution,
): Promise<Int32Array> {
  const { features } = scene.points;
  const sample = { ...pickRows(scene.points, picks), weights: new Float64Array(picks.length).fill(1) };
  const start = {
    ...pointPrototypes(await kmeansPlusPlus(sample, clusters, random, execution.checkCancelled), clusters),
    geometry: roundGeometry(clusters, features),
  };
  return withRows(sample, clusters, execution, async (session) => {
    const plan = { recipe: RECIPE, update: covariance(new Float64Array(features).fill(1)), start, threshold: null };
    const { prototypes } = await iterate(session, plan, {
      id: 1,
      maxIterations: ITERATIONS,
      checkCancelled: execution.checkCancelled,
      tuning: {},
      onStep: () => {},
    });
    const labels = new Int32Array(picks.length);
    await session.assign(RECIPE, prototypes, { labels });
    const all = new Int32Array(scene.all.length).fill(-1);
    for (const [at, row] of picks.entries()) all[row] = labels[at];
    return all;
  });
}
