/** Proposes shells. Many start on neighbourhoods of all sizes, and each grows by the possibilistic iteration. */

import { CENTRAL } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import { KdTree } from '../../../math/kd-tree.js';
import type { Random } from '../../../math/random.js';
import { pointAt } from '../../../math/vectors.js';
import { withRows } from '../../../rows/host-passes.js';
import type { Scene } from '../common/scene.js';
import { type Quadric, quadricPrototypes, quadricRecipe } from './quadric.js';
import { fitPoints, type QuadricKind } from './quadric-fit.js';
import { nextQuadrics } from './quadric-update.js';

export interface Proposal {
  quadric: Quadric;
  kind: QuadricKind;
}

const ITERATIONS = 12;
/** The largest neighbourhood that seeds a shell, in multiples of the points that show a direction. */
const LARGEST_SEED = 32;
/** The first value of √η, in bands. It falls to 1. */
const FIRST_REACH = 2.5;

/**
 * Proposes shells among the free points. Each of `kinds` is what a shell is at first, and what it is from halfway on.
 * Those with the most central members come first.
 */
export async function propose(
  scene: Scene,
  free: Uint8Array,
  kinds: readonly (readonly [QuadricKind, QuadricKind])[],
  count: number,
  random: Random,
  execution: Execution,
): Promise<Proposal[]> {
  const sample = scene.sampleOf(free);
  if (sample.rows === 0) return [];
  const { rows, features, values } = sample;
  const tree = new KdTree(sample);
  const kindAt = (i: number, iteration: number): QuadricKind =>
    kinds[i % kinds.length][Number(iteration >= ITERATIONS / 2)];
  let quadrics = Array.from({ length: count }, (_, i): Quadric => {
    const row = Math.floor(random() * rows);
    const size = Math.ceil(scene.neighbours * (1 + LARGEST_SEED ** random()));
    return fitPoints(
      kindAt(i, 0),
      tree.neighbours(values.subarray(row * features, (row + 1) * features), size).map((near) => pointAt(sample, near)),
    );
  });
  return withRows(sample, count, execution, async (session) => {
    let central: ArrayLike<number> = [];
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const eta = (scene.band * FIRST_REACH ** Math.max(0, 1 - iteration / (ITERATIONS - 4))) ** 2;
      const sums = await session.sweep(
        quadricRecipe({ name: 'banded' }),
        quadricPrototypes(
          quadrics,
          quadrics.map(() => eta),
        ),
      );
      quadrics = nextQuadrics(quadrics, (i) => kindAt(i, iteration + 1), sums);
      central = sums.tallies[CENTRAL];
    }
    return [...quadrics.keys()]
      .sort((a, b) => central[b] - central[a])
      .map((i) => ({ quadric: quadrics[i], kind: kindAt(i, ITERATIONS) }));
  });
}
