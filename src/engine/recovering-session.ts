import type { Warning } from '../errors.js';
import type { Points } from '../math/arrays.js';
import { loopOnHost } from './choose-loop.js';
import type { IterationBatch, Loop, LoopPlan } from './loop.js';
import type { Assignment, Prototypes, Recipe, ReductionName, Sums } from './passes.js';
import { FaultTolerant } from './recovery.js';
import type { Session, SessionRequest } from './session.js';

export class FaultTolerantSession extends FaultTolerant<Session, SessionRequest> implements Session {
  /** The same session for a call that does not own it: closing that leaves it open. Faults are told to `warnings` from now on. */
  lendTo(warnings: Warning[]): Session {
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
    return this.attempt((session) => session.sweep(recipe, prototypes));
  }

  assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    return this.attempt((session) => session.assign(recipe, prototypes, into));
  }

  pairwise(reduction: ReductionName, targets: Prototypes): Promise<ArrayLike<number>> {
    return this.attempt((session) => session.pairwise(reduction, targets));
  }

  orthants(queries: Points, k: number): Promise<Int32Array | undefined> {
    return this.attempt(async (session) => session.orthants?.(queries, k));
  }

  /** A device's loop that survives faults. After one, it is made anew from the last batch that came back. */
  async loop(plan: LoopPlan): Promise<Loop | null> {
    let made = await this.attempt(async (session) => ({ session, loop: await session.loop?.(plan) }));
    if (!made.loop) return null;
    let rest = plan;
    const advance = async (session: Session, iterations: number): Promise<IterationBatch> => {
      if (made.session !== session) made = { session, loop: await session.loop?.(rest) };
      made.loop ??= loopOnHost(session, rest);
      const batch = await made.loop.advance(iterations);
      const { extrapolation } = rest;
      rest = { ...rest, start: batch.prototypes };
      if (extrapolation)
        rest.extrapolation = { ...extrapolation, done: extrapolation.done + batch.steps.length, memory: batch.memory };
      return batch;
    };
    return { advance: (iterations) => this.attempt((session) => advance(session, iterations)) };
  }
}
