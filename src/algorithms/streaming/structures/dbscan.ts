import { DisjointSets } from '../../../math/disjoint-sets.js';

/** DBSCAN (Ester, Kriegel, Sander and Xu 1996) on a few items. Gives each one's root, or −1 for noise. */
export function dbscan<Item>(
  items: readonly Item[],
  distance: (a: Item, b: Item) => number,
  epsilon: number,
  minPoints: number,
): Int32Array {
  const near = items.map((item) =>
    [...items.keys()].filter((other) => items[other] === item || distance(item, items[other]) <= epsilon),
  );
  const isCore = (at: number): boolean => near[at].length >= minPoints;
  const sets = new DisjointSets(items.length);
  for (const [at, others] of near.entries())
    if (isCore(at)) for (const other of others.filter(isCore)) sets.join(at, other);
  return Int32Array.from(near, (others) => {
    const core = others.find(isCore);
    return core === undefined ? -1 : sets.rootOf(core);
  });
}
