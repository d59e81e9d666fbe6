import type { Warning } from '../errors.js';
import type { Points } from '../math/arrays.js';
import type { Loop, LoopPlan } from './loop.js';
import {
  type Assignment,
  type BufferAssignment,
  forIncompleteRows,
  type Prototypes,
  type Recipe,
  type ReductionName,
  type Sums,
} from './passes.js';
import { recoveringLoop } from './recovering-loop.js';
import { FaultTolerant } from './recovery.js';
import type { ChosenSession, Session, SessionRequest } from './session.js';

export class FaultTolerantSession extends FaultTolerant<Session, SessionRequest> implements ChosenSession {
  /** The session for a call that does not own it, and so cannot close it. Faults go to `warnings` from now on. */
  lendTo(warnings: Warning[]): ChosenSession {
    this.warnings = warnings;
    const close = async (): Promise<void> => {};
    return new Proxy(this, {
      get: (session, key) => {
        const member = Reflect.get(session, key);
        return key === 'close' ? close : typeof member === 'function' ? member.bind(session) : member;
      },
    });
  }

  sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    return this.attempt((session) => session.sweep(this.suited(recipe), prototypes));
  }

  assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    return this.attempt((session) => session.assign(this.suited(recipe), prototypes, into));
  }

  assignToBuffers(recipe: Recipe, prototypes: Prototypes, into: BufferAssignment): Promise<boolean> {
    return this.attempt(async (session) => session.assignToBuffers?.(this.suited(recipe), prototypes, into) ?? false);
  }

  pairwise(reduction: ReductionName, targets: Prototypes): Promise<ArrayLike<number>> {
    return this.attempt((session) => session.pairwise(reduction, targets));
  }

  orthants(queries: Points, k: number): Promise<Int32Array | undefined> {
    return this.attempt(async (session) => session.orthants?.(queries, k));
  }

  loop(plan: LoopPlan): Promise<Loop | null> {
    return recoveringLoop<Session>(this, (session, rest) => session.loop?.(rest), this, {
      ...plan,
      recipe: this.suited(plan.recipe),
    });
  }

  private suited(recipe: Recipe): Recipe {
    return this.request.dataset.hasMissing && recipe.distance !== 'partial' ? forIncompleteRows(recipe) : recipe;
  }
}
