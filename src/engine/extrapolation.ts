/**
 * Anderson's (1965) extrapolation of the centers, for an iteration that never raises its objective. A step that does
 * raise it is taken back. Its memory is cleared after each cycle, so a fit can be resumed from there.
 */

import { dot, sum } from '../math/arrays.js';
import { eigen } from '../math/symmetric.js';
import { movement } from './host-loop.js';
import type { IterationBatch, Loop, LoopPlan, Update } from './loop.js';
import { objectiveOf, type Prototypes } from './passes.js';
import type { Sweeper } from './session.js';

export const CYCLE = 10;
/** The ridge, as a share of the largest squared move. It keeps nearly parallel moves from being magnified without bound. */
const RIDGE = 1e-9;
/** The number of rounding errors within which a rise of the objective is none. */
const NOISE = 2;

/** A plain step: where it led, and how it moved the centers. */
interface Iterate {
  next: Prototypes;
  move: Float64Array;
  objective: number;
}

/** The blend of the steps' ends whose blend of moves is shortest. */
function extrapolate(iterates: readonly Iterate[]): Prototypes {
  const { length } = iterates;
  const gram = iterates.flatMap(({ move }) => iterates.map((other) => dot(move, other.move)));
  const ridge = RIDGE * Math.max(...gram);
  const { values, axes } = eigen(gram);
  const shares = iterates.map((_, j) => sum(axes.map((axis, k) => (axis[j] * sum(axis)) / (values[k] + ridge))));
  const total = sum(shares);
  const { next, move } = iterates[length - 1];
  const blended = next.centers.map((_, at) =>
    iterates.reduce((value, iterate, j) => value + (shares[j] / total) * iterate.next.centers[at], 0),
  );
  // On the way down from a saddle, the moves vanish backwards. Then the way so far is gone once more instead.
  const isAhead =
    dot(
      blended.map((value, at) => value - next.centers[at]),
      move,
    ) > 0;
  const [first] = iterates;
  const centers = isAhead
    ? blended
    : next.centers.map((value, at) => 2 * value - (first.next.centers[at] - first.move[at]));
  // Far outside the data, a sweep could overflow.
  return centers.every((value, at) => Math.abs(value - next.centers[at]) < 1) ? { ...next, centers } : next;
}

/** A loop that extrapolates on the host. `done` iterations came before, and there will be no more than `most`. */
export function extrapolatedLoop(
  session: Sweeper,
  { recipe, update, start, threshold }: LoopPlan,
  done: number,
  most: number,
): Loop {
  let [current, count] = [start, done];
  let iterates: Iterate[] = [];
  return {
    async advance(): Promise<IterationBatch> {
      const sums = await session.sweep(recipe, current);
      const [next, objective] = [(update as Update).apply(current, sums), objectiveOf(sums)];
      const { shift, beyondRounding } = movement(current, next, session.epsilon);
      const last = iterates.at(-1);
      const failed =
        last !== undefined && current !== last.next && !(objective <= last.objective * (1 + NOISE * session.epsilon));
      const converged = !failed && threshold !== null && beyondRounding <= threshold;
      const ends = ++count % CYCLE === 0 || count === most || converged;
      if (failed) [current, iterates] = [last.next, []];
      else {
        iterates.push({ next, objective, move: next.centers.map((value, at) => value - current.centers[at]) });
        current = ends || iterates.length < 2 ? next : extrapolate(iterates);
      }
      if (ends) iterates = [];
      return { steps: [{ objective: failed ? last.objective : objective, shift }], converged, prototypes: current };
    },
  };
}
