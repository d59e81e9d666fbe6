/** Which structures make one cluster. */

import { argmin, squaredDistance, sum } from '../../../math/arrays.js';
import type { SpcOptions } from '../stream/options.js';
import { dbscan } from './dbscan.js';
import { groupsOf, type SampledRow } from './reservoir.js';
import type { Structures } from './structures.js';

/** How many radii from a group's nearest row a structure is still its fringe. */
const FRINGE = 12;

/**
 * Each structure's root: the group with most of the sampled rows that it labels, or else the one whose fringe it is,
 * or else its own.
 */
function byDensity(structures: Structures, sample: readonly SampledRow[]): Int32Array {
  const { all } = structures;
  const groups = groupsOf(sample);
  const against = all.map(() => new Float64Array(groups.length));
  for (const [group, rows] of groups.entries())
    for (const row of rows) against[argmin(Float64Array.from(all, (own) => structures.atypicality(own, row)))][group]--;
  return Int32Array.from(all, ({ mean }, part) => {
    if (sum(against[part]) < 0) return argmin(against[part]);
    const distances = Float64Array.from(groups, (rows) =>
      Math.min(...rows.map((row) => squaredDistance(row, 0, mean, 0, mean.length))),
    );
    return distances[argmin(distances)] < FRINGE ** 2 ? argmin(distances) : groups.length + part;
  });
}

/**
 * Each structure's root, or −1 for noise. A cluster that has had too small a share of the recent rows
 * is a fringe or a trail: as a light structure would, it joins one that it is typical enough of.
 * Failing that, it is noise if it is small.
 */
export function linkStructures(structures: Structures, masses: readonly number[], options: SpcOptions): Int32Array {
  const { gamma, epsilon, minPoints, minShare, maxNlt } = options;
  const { all, sample } = structures;
  const roots = sample
    ? byDensity(structures, sample)
    : dbscan(all, (a, b) => structures.distance(a, b), epsilon, minPoints);
  const heaviest = masses.indexOf(Math.max(...masses));
  if (roots[heaviest] < 0) roots[heaviest] = all.length;
  const membersOf = (root: number): number[] => [...all.keys()].filter((part) => roots[part] === root);
  const isMinor = (root: number, of: readonly number[]): boolean =>
    sum(membersOf(root).map((part) => of[part])) < minShare * sum(of);
  const recent = masses.map((mass, part) => mass * Math.exp(-gamma * all[part].idle));
  const hosts = [...all.keys()].filter((part) => roots[part] >= 0 && !isMinor(roots[part], recent));
  const remoteness = (a: number, b: number): number =>
    Math.min(structures.atypicality(all[a], all[b].mean), structures.atypicality(all[b], all[a].mean));
  const settle = (root: number): number => {
    if (root < 0 || !isMinor(root, recent)) return root;
    let joined = isMinor(root, masses) && root !== roots[heaviest] ? -1 : root;
    let least = Math.exp(maxNlt);
    for (const part of membersOf(root)) {
      for (const host of hosts)
        if (remoteness(part, host) < least) {
          joined = roots[host];
          least = remoteness(part, host);
        }
    }
    return joined;
  };
  const settled = new Map([...new Set(roots)].map((root) => [root, settle(root)]));
  return roots.map((root) => settled.get(root) as number);
}
