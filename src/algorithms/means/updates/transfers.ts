import { loadReference } from '../../../backends/open.js';
import type { Dataset } from '../../../data/dataset.js';
import type { OnlineUpdate } from '../../../engine/loop.js';
import type { OnlinePass } from '../../../engine/online-pass.js';
import { constantsOf, type Prototypes, type Recipe } from '../../../engine/passes.js';

/** A cluster keeps at least this share of its mass when a row leaves, or else its center stays where it is. */
const LEAST_REMAINDER = 1e-9;

/**
 * Sequential c-means (Inokuchi 2008, equation 4.21): when a row's weight in a cluster changes by Δ, the center follows
 * at once, v += Δ (x − v) / (mass + Δ). So it keeps each row's last weights: a label, or one weight per cluster.
 * The first epoch hands the rows out, as a batch iteration would.
 */
export async function transfers(
  onlinePass: OnlinePass,
  dataset: Dataset,
  clusters: number,
  { rule }: Recipe,
): Promise<OnlineUpdate> {
  const { MEMBERSHIPS, createShares } = await loadReference();
  const shares = createShares(clusters, 0);
  const constants = constantsOf(rule);
  const hard = rule.name === 'hard';
  const last = hard ? new Int32Array(dataset.rows).fill(-1) : new Float64Array(dataset.rows * clusters);
  const masses = new Float64Array(clusters);
  let handedOut = false;
  return {
    async epoch(prototypes: Prototypes): Promise<{ next: Prototypes; objective: number }> {
      let objective = 0;
      const centers = await onlinePass(prototypes, handedOut, (index, weight, distances, pull) => {
        MEMBERSHIPS[rule.name](distances, shares, constants, []);
        for (let i = 0; i < clusters; i++) {
          const change = weight * (shares.weights[i] - (hard ? Number(last[index] === i) : last[index * clusters + i]));
          objective += weight * shares.weights[i] * distances[i];
          if (change === 0) continue;
          const remains = masses[i] + change > LEAST_REMAINDER * masses[i];
          masses[i] = remains ? masses[i] + change : 0;
          if (remains) pull(i, change / masses[i]);
        }
        if (hard) last[index] = shares.weights.indexOf(1);
        else last.set(shares.weights, index * clusters);
      });
      handedOut = true;
      return { next: { ...prototypes, centers }, objective };
    },
  };
}
