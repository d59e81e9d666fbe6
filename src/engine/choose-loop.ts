import { hostLoop } from './host-loop.js';
import type { Loop, LoopPlan } from './loop.js';
import type { Sweeper } from './session.js';

/** The loop of a plan on the host. */
export async function loopOnHost(session: Sweeper, plan: LoopPlan): Promise<Loop> {
  if (!plan.extrapolation) return hostLoop(session, plan);
  const { extrapolatedLoop } = await import('./extrapolation.js');
  return extrapolatedLoop(session, plan, plan.extrapolation);
}
