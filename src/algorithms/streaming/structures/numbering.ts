/**
 * Keeps a cluster's number as the stream goes on.
 * Each structure carries a tag, which is the number of the cluster that it was last seen in.
 */
import { byMass } from '../../../math/groups.js';
import type { SpcOptions } from '../stream/options.js';
import { linkStructures } from './links.js';
import { damped, type Structures } from './structures.js';

/** Whole numbers from 0 up, but for those that are taken. */
function* freeNumbers(taken: ReadonlySet<number>): Generator<number, never> {
  for (let number = 0; ; number++) if (!taken.has(number)) yield number;
}

/**
 * The number of each structure's cluster, or −1 for noise. A number goes to the cluster that has most of the rows with
 * that tag. The other clusters take the lowest free numbers, the heaviest first.
 */
export function clusterNumbers(structures: Structures, options: SpcOptions): number[] {
  const { all } = structures;
  const masses = all.map(({ rows }) => damped(options.gamma, rows));
  const roots = [...linkStructures(structures, masses, options)];
  const claims = all.map(({ tag }, part) => `${roots[part]} ${tag}`);
  const tags = new Map([[-1, -1]]);
  const taken = new Set([-1]);
  for (const claim of byMass(claims, masses)) {
    const part = claims.indexOf(claim);
    if (tags.has(roots[part]) || taken.has(all[part].tag)) continue;
    tags.set(roots[part], all[part].tag);
    taken.add(all[part].tag);
  }
  const free = freeNumbers(taken);
  for (const root of byMass(roots, masses)) if (!tags.has(root)) tags.set(root, free.next().value);
  return withoutGaps(roots.map((root) => tags.get(root) as number));
}

/** Fills the gaps that lost clusters leave with the highest numbers. The rest stay. */
export function withoutGaps(tags: readonly number[]): number[] {
  const used = new Set(tags.filter((tag) => tag >= 0));
  const free = freeNumbers(used);
  const moved = new Map(
    [...used]
      .filter((tag) => tag >= used.size)
      .sort((a, b) => a - b)
      .map((tag) => [tag, free.next().value]),
  );
  return tags.map((tag) => moved.get(tag) ?? tag);
}
