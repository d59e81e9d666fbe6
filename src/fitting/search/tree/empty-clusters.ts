/** The last sweep of a fit with many clusters, which is exact, and leaves no cluster without a row. */

import { DistinctRows } from '../../../data/distinct.js';
import { type Prototypes, type Recipe, SCATTER } from '../../../engine/passes.js';
import type { Run } from '../../../engine/scheduler.js';
import type { Session } from '../../../engine/session.js';
import { LABELLED } from '../../../engine/short-lists.js';
import { sum } from '../../../math/arrays.js';
import { createRandom, shuffled } from '../../../math/random.js';
import { restorePrototypes, storePrototypes } from '../../../model/stored.js';
import type { FitContext } from '../../context.js';

/** How often centers are moved. One that is put on a row keeps it, but may take another cluster's last row. */
const MOST_ROUNDS = 8;
/** The rows that are drawn for each empty cluster, and at least. */
const DRAWS = { each: 2, least: 64 };

/** The run with the sums of an exact sweep. Each center that was no row's label has been put on a far row. */
export async function withoutEmptyClusters(
  context: FitContext,
  session: Session,
  recipe: Recipe,
  run: Run,
): Promise<Run> {
  const { dataset, transform } = context.data;
  const { features, frame } = dataset;
  const random = createRandom(context.settings.seed + 3);
  // The centers as the model will have them, so that the labels of this sweep are the model's.
  let prototypes: Prototypes = restorePrototypes(storePrototypes(run.prototypes, frame, transform), transform);
  for (let round = 0; ; round++) {
    const sums = await session.sweep(recipe, prototypes);
    const empty = [...sums.tallies[LABELLED].keys()].filter((i) => sums.tallies[LABELLED][i] === 0);
    const error = sum(sums.tallies[SCATTER]);
    if (empty.length === 0 || round === MOST_ROUNDS || error === 0) return { ...run, prototypes, sums };
    const perError = Math.max(DRAWS.least, DRAWS.each * empty.length) / error;
    const draw = { centers: prototypes.centers, squaredRadius: 0, base: 0, perError, offset: random() };
    const far = await dataset.source.drawFar(dataset, session, draw);
    const taken = new DistinctRows(empty.length, features);
    for (const row of shuffled([...far.weights.keys()], random))
      if (taken.rows < empty.length) taken.add(far.values, row, 1);
    prototypes = { ...prototypes, centers: prototypes.centers.slice() };
    for (let at = 0; at < taken.rows; at++)
      prototypes.centers.set(taken.values.subarray(at * features, (at + 1) * features), empty[at] * features);
  }
}
