/**
 * Anderson's (1965) extrapolation of the centers, for an iteration that never raises its objective. A step that does
 * raise it is taken back. Its memory is cleared after each cycle. shaders/extrapolate/ does the same on a device.
 */

import { dot, sum } from '../math/arrays.js';
import { eigen } from '../math/symmetric.js';
import { gainOf, movement, tightnessOf } from './host-loop.js';
import type { Extrapolation, Iterate, IterationBatch, Loop, LoopPlan, Update } from './loop.js';
import { objectiveOf } from './passes.js';
import type { Sweeper } from './session.js';
import { project } from './updates/sphere.js';

export const CYCLE = 10;
/** The ridge, as a share of the largest squared move. It keeps nearly parallel moves from being magnified. */
const RIDGE = 1e-9;
/** The number of rounding errors within which a rise of the objective is none. */
export const NOISE = 2;

/** The blend of the steps' ends whose blend of moves is shortest. */
function extrapolate(iterates: readonly Iterate[]): Float64Array {
  const { length } = iterates;
  const gram = iterates.flatMap(({ move }) => iterates.map((other) => dot(move, other.move)));
  const ridge = RIDGE * Math.max(...gram);
  const { values, axes } = eigen(gram);
  const shares = iterates.map((_, j) => sum(axes.map((axis, k) => (axis[j] * sum(axis)) / (values[k] + ridge))));
  const total = sum(shares);
  const next = iterates[length - 1];
  const { move } = next;
  const blended = new Float64Array(move.length);
  for (const [j, { centers }] of iterates.entries())
    for (let at = 0, share = shares[j] / total; at < blended.length; at++) blended[at] += share * centers[at];
  // On the way down from a saddle, the moves vanish backwards. Then the way so far is gone once more instead.
  const isAhead =
    dot(
      blended.map((value, at) => value - next.centers[at]),
      move,
    ) > 0;
  const [first] = iterates;
  const centers = isAhead ? blended : next.centers.map((value, at) => 2 * value - (first.centers[at] - first.move[at]));
  // Far outside the data, a sweep could overflow.
  return centers.every((value, at) => Math.abs(value - next.centers[at]) < 1) ? centers : next.centers;
}

/** A loop that extrapolates on the host. */
export function extrapolatedLoop(
  session: Sweeper,
  { recipe, update, start, threshold, tightRadius, minGain }: LoopPlan,
  { done, most, memory }: Extrapolation,
): Loop {
  const { sphere } = update as Update;
  const admissible = (centers: Float64Array): Float64Array =>
    sphere ? project(centers, sphere, current.centers) : centers;
  let current = start;
  let count = done;
  let { iterates, objective: before } = memory ?? { iterates: [], objective: 0 };
  return {
    async advance(): Promise<IterationBatch> {
      const sums = await session.sweep(recipe, current);
      const next = (update as Update).apply(current, sums);
      const objective = objectiveOf(sums);
      const { shift, beyondRounding } = movement(current, next, session.epsilon, tightnessOf(sums, tightRadius));
      // The centers were extrapolated if there are two steps to do it from.
      const failed = iterates.length > 1 && !(objective <= before * (1 + NOISE * session.epsilon));
      const hasSettled = beyondRounding <= (threshold ?? 0) || (!!minGain && gainOf(current, next, sums) <= minGain);
      const converged = !failed && threshold !== null && hasSettled;
      const ends = ++count % CYCLE === 0 || count === most || converged;
      if (failed) current = { ...next, centers: iterates[iterates.length - 1].centers };
      else {
        iterates = [
          ...iterates,
          { centers: next.centers, move: next.centers.map((value, at) => value - current.centers[at]) },
        ];
        current = ends || iterates.length < 2 ? next : { ...next, centers: admissible(extrapolate(iterates)) };
        before = objective;
      }
      if (failed || ends) iterates = [];
      return {
        steps: [{ objective: before, shift }],
        converged,
        prototypes: current,
        memory: { iterates, objective: before },
      };
    },
  };
}
