/** Moves the centers that a tree needs least beside those of its widest clusters, in whatever group those are. */

import { MASS, type Probing, type Prototypes, SCATTER, type Sums } from '../../../engine/passes.js';
import { squaredDistance } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';

/** Centers in groups of consecutive ones. */
export interface Tree {
  prototypes: Prototypes;
  starts: Probing['starts'];
}

/** The share of the clusters, the lightest, that may give up their centers. */
const CANDIDATES = 0.1;
/** The share of a cluster's scatter that a split is expected to save: that of half a feature, but no less than this. */
const LEAST_SAVING = 0.02;
/** How far apart the halves of a split begin, over the cluster's radius. */
const SPLIT = 0.01;

/** A center that might go, the one of its group that would take its rows, and what those would then cost more. */
interface Removal {
  center: number;
  heir: number;
  cost: number;
}

function cheapestRemovals({ prototypes, starts }: Tree, groups: Int32Array, masses: Float64Array): Removal[] {
  const { clusters, centers } = prototypes;
  const features = centers.length / clusters;
  const lightest = [...masses.keys()].sort((a, b) => masses[a] - masses[b]).slice(0, Math.ceil(CANDIDATES * clusters));
  const removals = lightest.map((center) => {
    let heir = -1;
    let least = Number.POSITIVE_INFINITY;
    for (let other = starts[groups[center]]; other < starts[groups[center] + 1]; other++) {
      const distance = other === center ? least : squaredDistance(centers, center, centers, other, features, least);
      if (distance < least) heir = other;
      least = Math.min(least, distance);
    }
    return { center, heir, cost: masses[center] * least };
  });
  return removals.filter(({ heir }) => heir >= 0).sort((a, b) => a.cost - b.cost);
}

/** A tree of some centers, sorted by their groups. */
export function regrouped(prototypes: Prototypes, groups: Int32Array): Tree {
  const { clusters } = prototypes;
  const features = prototypes.centers.length / clusters;
  const order = [...groups.keys()].sort((a, b) => groups[a] - groups[b]);
  const centers = new Float64Array(clusters * features);
  for (const [i, old] of order.entries())
    centers.set(prototypes.centers.subarray(old * features, (old + 1) * features), i * features);
  const starts = [...order.keys()].filter((i) => i === 0 || groups[order[i]] !== groups[order[i - 1]]);
  return { prototypes: { ...prototypes, centers }, starts: [...starts, clusters] };
}

/** Makes the splits that seem to pay, or with `onlyEmpty` those that cost nothing. It changes the tree's centers. */
export function splitWidest(tree: Tree, { tallies }: Sums, onlyEmpty: boolean, random: Random): Tree {
  const { clusters, centers } = tree.prototypes;
  const features = centers.length / clusters;
  const masses = tallies[MASS];
  const scatters = tallies[SCATTER];
  const groups = new Int32Array(clusters);
  for (const [group, start] of tree.starts.entries()) groups.fill(group, start, tree.starts[group + 1]);
  const saving = onlyEmpty ? 0 : Math.max(LEAST_SAVING, 0.5 / features);
  const widest = [...scatters.keys()].sort((a, b) => scatters[a] - scatters[b]);
  const gone = new Set<number>();
  const needed = new Set<number>();
  for (const { center, heir, cost } of cheapestRemovals(tree, groups, masses)) {
    if (needed.has(center) || (cost > 0 && gone.has(heir))) continue;
    const wide = widest.pop() as number;
    if (scatters[wide] === 0 || cost > saving * scatters[wide]) break;
    if (wide === center || gone.has(wide)) continue;
    const size = SPLIT * Math.sqrt(scatters[wide] / masses[wide] / features);
    for (let j = 0; j < features; j++) {
      const step = size * (2 * random() - 1);
      centers[center * features + j] = centers[wide * features + j] + step;
      centers[wide * features + j] -= step;
    }
    groups[center] = groups[wide];
    gone.add(center);
    needed.add(wide);
    if (cost > 0) needed.add(heir);
  }
  return gone.size > 0 ? regrouped(tree.prototypes, groups) : tree;
}
