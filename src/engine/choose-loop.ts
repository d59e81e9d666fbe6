import { extrapolatedLoop } from './extrapolation.js';
import { hostLoop } from './host-loop.js';
import type { Loop, LoopPlan } from './loop.js';
import type { Sweeper } from './session.js';

/** The loop of a plan on the host. */
export function loopOnHost(session: Sweeper, plan: LoopPlan): Loop {
  return plan.extrapolation ? extrapolatedLoop(session, plan, plan.extrapolation) : hostLoop(session, plan);
}
