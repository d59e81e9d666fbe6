import { loopOnHost } from './choose-loop.js';
import type { IterationBatch, Loop, LoopPlan } from './loop.js';
import type { Sweeper } from './session.js';

/** Runs some work on the part of a back end that is in use, and again on its successor if that fails. */
interface Attempts<Resource> {
  attempt<Result>(work: (resource: Resource) => Promise<Result>): Promise<Result>;
}

/**
 * A device's loop that survives faults. After one, it is made anew from the last batch that came back.
 * If the successor has no loop, the host runs one over `sweeper`.
 */
export async function recoveringLoop<Resource>(
  owner: Attempts<Resource>,
  make: (resource: Resource, plan: LoopPlan) => Promise<Loop | null | undefined> | undefined,
  sweeper: Sweeper,
  plan: LoopPlan,
): Promise<Loop | null> {
  let made = await owner.attempt(async (resource) => ({ resource, loop: await make(resource, plan) }));
  if (!made.loop) return null;
  let rest = plan;
  const advance = async (resource: Resource, iterations: number, next?: number): Promise<IterationBatch> => {
    if (made.resource !== resource) made = { resource, loop: await make(resource, rest) };
    made.loop ??= await loopOnHost(sweeper, rest);
    const batch = await made.loop.advance(iterations, next);
    const { extrapolation } = rest;
    rest = { ...rest, start: batch.prototypes };
    if (extrapolation)
      rest.extrapolation = { ...extrapolation, done: extrapolation.done + batch.steps.length, memory: batch.memory };
    return batch;
  };
  return {
    get latency(): Loop['latency'] {
      return made.loop?.latency;
    },
    advance: (iterations, next) => owner.attempt((resource) => advance(resource, iterations, next)),
  };
}
