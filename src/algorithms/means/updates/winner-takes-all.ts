import type { Dataset } from '../../../data/dataset.js';
import type { OnlineUpdate } from '../../../engine/loop.js';
import type { OnlinePass } from '../../../engine/online-pass.js';
import type { Prototypes } from '../../../engine/passes.js';
import { withScalars } from '../../../engine/updates/common.js';
import { argmin } from '../../../math/arrays.js';

/**
 * On-line competitive learning: the nearest center steps towards each row, by the row's weight over all the weight that
 * the center has taken in. It begins an epoch with an inertia, so that the epoch as a whole takes it the share `rate`
 * of the way to its rows' mean, in whatever order they come. Scalar 0 is 1 / rate, which grows by `slowing`.
 */
export function winnerTakesAll(
  onlinePass: OnlinePass,
  dataset: Dataset,
  clusters: number,
  slowing: number,
): OnlineUpdate {
  let masses = new Float64Array(clusters).fill(dataset.totalWeight / clusters);
  return {
    async epoch(prototypes: Prototypes): Promise<{ next: Prototypes; objective: number }> {
      const [[inverseRate]] = prototypes.scalars;
      const won = new Float64Array(clusters);
      let objective = 0;
      const centers = await onlinePass(prototypes, true, (_, weight, distances, pull) => {
        const winner = argmin(distances);
        objective += weight * distances[winner];
        won[winner] += weight;
        pull(winner, weight / (masses[winner] * (inverseRate - 1) + won[winner]));
      });
      masses = won;
      return { next: withScalars({ ...prototypes, centers }, 0, () => inverseRate + slowing), objective };
    },
  };
}
