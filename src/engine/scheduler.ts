import type { CancellationCheck } from '../platform/cancellation.js';
import { extrapolatedLoop } from './extrapolation.js';
import { hostLoop } from './host-loop.js';
import type { IterationStats, LoopPlan } from './loop.js';
import type { Prototypes, Recipe, Sums } from './passes.js';
import { SLICE_MS, type Sweeper, type Tuning } from './session.js';

/** How far an alternating optimisation has got. */
export interface RunState {
  prototypes: Prototypes;
  iterations: number;
  converged: boolean;
}

/** A finished run of alternating optimisation. */
export interface Run extends RunState {
  recipe: Recipe;
  /** The sums of a sweep at the final prototypes. */
  sums: Sums;
}

export interface Schedule {
  maxIterations: number;
  checkCancelled: CancellationCheck;
  tuning: Tuning;
  /** Where to go on from, in place of the plan's start. */
  resume?: RunState;
  onStep(step: IterationStats, iteration: number): void;
  onBatch?(position: RunState): Promise<void> | undefined;
}

export const LARGEST_BATCH = 64;
/** Batches grow no faster than this, so that little is queued behind an early convergence. */
const GROWTH = 4;

/** The one iteration loop: runs a plan in batches, each sized to last about a slice by the time of the last. */
export async function iterate(session: Sweeper, plan: LoopPlan, schedule: Schedule): Promise<Run> {
  const { maxIterations, checkCancelled, tuning, resume, onStep, onBatch } = schedule;
  const { recipe } = plan;
  let position = resume ?? { prototypes: plan.start, iterations: 0, converged: false };
  const remaining = { ...plan, start: position.prototypes };
  const onDevice = plan.extrapolate ? null : await session.loop?.(remaining);
  const loop =
    onDevice ??
    (plan.extrapolate
      ? extrapolatedLoop(session, remaining, position.iterations, maxIterations)
      : hostLoop(session, remaining));
  let batch = 1;
  while (position.iterations < maxIterations && !position.converged) {
    const { iterations } = position;
    const began = performance.now();
    const { steps, ...reached } = await loop.advance(
      Math.min(tuning.batch ?? batch, LARGEST_BATCH, maxIterations - iterations),
    );
    const fitting = Math.floor((steps.length * SLICE_MS) / (performance.now() - began));
    // Batches spare a device its readbacks. The host has none to spare.
    if (onDevice) batch = Math.max(1, Math.min(fitting, batch * GROWTH, LARGEST_BATCH));
    position = { ...reached, iterations: iterations + steps.length };
    await onBatch?.(position);
    for (const [at, step] of steps.entries()) {
      onStep(step, iterations + at + 1);
      await checkCancelled();
    }
  }
  return { ...position, recipe, sums: await session.sweep(recipe, position.prototypes) };
}
