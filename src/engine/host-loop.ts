import { squaredDistance, sum } from '../math/arrays.js';
import {
  type IterationBatch,
  type IterationStats,
  type Loop,
  type LoopPlan,
  type Movement,
  ROUNDING_STEPS,
} from './loop.js';
import { MASS, objectiveOf, type Prototypes, SCATTER, type Sums } from './passes.js';
import type { Sweeper } from './session.js';
import { average } from './updates/average.js';

/** Alternating optimisation with the update and the convergence test on the host, in f64. */
export function hostLoop(session: Sweeper, { recipe, update, start, threshold, tightRadius, minGain }: LoopPlan): Loop {
  let current = start;
  const step = async (): Promise<{ next: Prototypes; objective: number; gain?: number; sums?: Sums }> => {
    if ('epoch' in update) return update.epoch(current);
    const sums = await session.sweep(recipe, current);
    const next = update.apply(current, sums);
    return { next, sums, objective: objectiveOf(sums), gain: minGain && gainOf(current, next, sums) };
  };
  return {
    async advance(iterations: number): Promise<IterationBatch> {
      const steps: IterationStats[] = [];
      let converged = false;
      while (steps.length < iterations && !converged) {
        const { next, sums, objective, gain = 1 } = await step();
        const { shift, beyondRounding } =
          (await session.movement?.(current, next)) ??
          ('apply' in update ? update.movement?.(current, next, session.epsilon) : undefined) ??
          movement(current, next, session.epsilon, sums && tightnessOf(sums, tightRadius));
        steps.push({ objective, shift });
        converged = threshold !== null && (beyondRounding <= threshold || (!!minGain && gain <= minGain));
        current = next;
      }
      return { steps, converged, prototypes: current };
    },
  };
}

/** The least share of the threshold that a cluster has, however small it is. */
const LEAST_SHARE = 2 ** -24;

/** Each cluster's share of the threshold. See `LoopPlan.tightRadius`. */
export function tightnessOf({ tallies }: Sums, tightRadius?: number): Float64Array | undefined {
  if (!tightRadius) return undefined;
  return tallies[MASS].map((mass, i) => {
    const radius = Math.sqrt(Math.max(0, average(tallies[SCATTER][i], mass, tightRadius ** 2)));
    return Math.min(1, Math.max(LEAST_SHARE, radius / tightRadius));
  });
}

/** How far the centers moved. `shares` divide each center's move beyond rounding. */
export function movement(before: Prototypes, after: Prototypes, epsilon: number, shares?: Float64Array): Movement {
  const features = before.centers.length / before.clusters;
  const origin = new Float64Array(features);
  let shift = 0;
  let beyondRounding = 0;
  for (let cluster = 0; cluster < before.clusters; cluster++) {
    const moved = Math.sqrt(squaredDistance(before.centers, cluster, after.centers, cluster, features));
    const length = Math.sqrt(squaredDistance(after.centers, cluster, origin, 0, features));
    shift = Math.max(shift, moved);
    beyondRounding = Math.max(beyondRounding, (moved - ROUNDING_STEPS * epsilon * length) / (shares?.[cluster] ?? 1));
  }
  return { shift, beyondRounding };
}

/** The share of the scatter that a move of the centers to their means takes away: Σ mass · ‖move‖² / Σ scatter. */
export function gainOf(before: Prototypes, after: Prototypes, { tallies }: Sums): number {
  const features = before.centers.length / before.clusters;
  const gains = tallies[MASS].map((mass, i) => mass * squaredDistance(before.centers, i, after.centers, i, features));
  return sum(gains) / (sum(tallies[SCATTER]) || 1);
}
