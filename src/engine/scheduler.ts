import type { Pulse } from '../pulse.js';
import { hostLoop } from './host-loop.js';
import {
  type LoopPlan,
  type Prototypes,
  type Recipe,
  type Session,
  SLICE_MS,
  type Step,
  type Sums,
  type Tuning,
} from './passes.js';

/** The end of one alternating optimisation. */
export interface Run {
  recipe: Recipe;
  prototypes: Prototypes;
  /** A sweep at those prototypes. */
  sums: Sums;
  iterations: number;
  converged: boolean;
}

export interface Schedule {
  maxIterations: number;
  pulse: Pulse;
  tuning: Tuning;
  onStep(step: Step, iteration: number): void;
}

export const LARGEST_BATCH = 64;
/** Batches grow no faster than this, so that little is queued behind an early convergence. */
const GROWTH = 4;

/** The one iteration loop: runs a plan in batches, each sized to last about a slice by the time of the last. */
export async function iterate(session: Session, plan: LoopPlan, schedule: Schedule): Promise<Run> {
  const { maxIterations, pulse, tuning, onStep } = schedule;
  const onDevice = await session.loop?.(plan);
  const loop = onDevice ?? hostLoop(session, plan);
  let batch = 1;
  let iterations = 0;
  let converged = false;
  while (iterations < maxIterations && !converged) {
    const began = performance.now();
    const report = await loop.advance(Math.min(tuning.batch ?? batch, LARGEST_BATCH, maxIterations - iterations));
    const fitting = Math.floor((report.steps.length * SLICE_MS) / (performance.now() - began));
    // Batches spare a device its readbacks. The host has none to spare.
    if (onDevice) batch = Math.max(1, Math.min(fitting, batch * GROWTH, LARGEST_BATCH));
    converged = report.converged;
    for (const step of report.steps) {
      onStep(step, ++iterations);
      await pulse();
    }
  }
  const prototypes = await loop.prototypes();
  const { recipe } = plan;
  return { recipe, prototypes, sums: await session.sweep(recipe, prototypes), iterations, converged };
}
