/** The first sweeps of a tree's centers: Lloyd's iteration on short lists, with long steps and with splits. */

import { MASS, objectiveOf, PAIRWISE, type Probing, type Recipe } from '../../../engine/passes.js';
import type { Sweeper } from '../../../engine/session.js';
import type { Random } from '../../../math/random.js';
import { splitWidest, type Tree } from './splits.js';

/** Lloyd's steps fall short of where a center is going. From the third sweep on, they are so many times as long. */
const OVERSHOOT = 1.5;

/** A recipe with short lists: of so many centers, or of one under the hard rule. */
export function withList(recipe: Recipe, nearest: number, probing: Probing | null): Recipe {
  const length = recipe.rule.name === 'hard' ? 1 : nearest;
  const own = probing && { ...probing, probes: Math.min(probing.probes, probing.starts.length - 1) };
  return { ...recipe, shortList: { length, nearest: length, probing: own } };
}

/** Sweeps once with each number of probes. `onSweep` gets the share that is done. The objective is the last sweep's. */
export async function settleCenters(
  sweeper: Sweeper,
  start: Tree,
  schedule: readonly number[],
  random: Random,
  onSweep: (done: number) => void,
): Promise<Tree & { objective: number }> {
  let tree = start;
  for (let sweep = 0; ; sweep++) {
    onSweep(sweep / schedule.length);
    const { prototypes, starts } = tree;
    const { clusters, centers } = prototypes;
    const features = centers.length / clusters;
    const sums = await sweeper.sweep(withList(PAIRWISE, 1, { starts, probes: schedule[sweep] }), prototypes);
    const isLast = sweep === schedule.length - 1;
    const step = sweep < 2 || isLast ? 1 : OVERSHOOT;
    for (let i = 0; i < clusters; i++) {
      const mass = sums.tallies[MASS][i];
      for (let at = i * features; mass > 0 && at < (i + 1) * features; at++)
        centers[at] += step * (sums.moments[at] / mass - centers[at]);
    }
    tree = splitWidest(tree, sums, isLast, random);
    if (isLast) return { ...tree, objective: objectiveOf(sums) };
  }
}
