import type { CancellationCheck } from '../platform/cancellation.js';
import { loopOnHost } from './choose-loop.js';
import type { ExtrapolationMemory, IterationStats, LoopPlan } from './loop.js';
import type { Prototypes, Recipe, Sums } from './passes.js';
import { SLICE_MS, type Sweeper, type Tuning } from './session.js';

/** How far an alternating optimisation has got. */
export interface RunState {
  prototypes: Prototypes;
  iterations: number;
  converged: boolean;
  /** The farthest that the last iteration moved a center. */
  shift?: number;
  /** What the run's extrapolation remembers. */
  memory?: ExtrapolationMemory;
}

/** A finished run of alternating optimisation. */
export interface Run extends RunState {
  /** The run's number among the runs of its fit, from 1. */
  id: number;
  recipe: Recipe;
  /** The sums of a sweep at the final prototypes. */
  sums: Sums;
}

export interface Schedule {
  id: number;
  maxIterations: number;
  checkCancelled: CancellationCheck;
  tuning: Tuning;
  /** Where to go on from, in place of the plan's start. */
  resume?: RunState;
  /** Whether the loop extrapolates. The update must move free centers, and never raise the objective. */
  extrapolates?: boolean;
  /** Whether each batch is saved. Then a slow device's batches may be single iterations. */
  isSaved?: boolean;
  /**
   * Sees the start and the end of each batch, and says whether the run is of no more use.
   * It then counts as converged, so that a checkpoint does not take it up again.
   */
  isHopeless?(prototypes: Prototypes): boolean;
  /** Called if the updates run on the host. */
  onHost?(): void;
  onStep(step: IterationStats, iteration: number): void;
  onBatch?(position: RunState): Promise<void> | undefined;
}

export const LARGEST_BATCH = 64;
/** Batches grow no faster than this, so that little is queued behind an early convergence. */
const GROWTH = 4;

/** The fewest iterations in a device's batch, so that it seldom waits for a readback. */
const SMALLEST_BATCH = 4;

/** Runs alternating optimisation in batches. Each is sized to last about a slice, by the time of the last. */
export async function iterate(session: Sweeper, plan: LoopPlan, schedule: Schedule): Promise<Run> {
  const { maxIterations, checkCancelled, tuning, resume, extrapolates, isSaved, isHopeless, onStep, onBatch } =
    schedule;
  const { recipe } = plan;
  const { sliceMs = SLICE_MS } = tuning;
  let position: RunState = resume ?? { prototypes: plan.start, iterations: 0, converged: false };
  const extrapolation = {
    done: position.iterations,
    most: maxIterations,
    memory: position.memory,
    reportsMemory: isSaved,
  };
  const remaining = { ...plan, start: position.prototypes, ...(extrapolates && { extrapolation }) };
  const isOver = (): boolean => position.iterations >= maxIterations || position.converged;
  isHopeless?.(position.prototypes);
  const onDevice = isOver() ? null : await session.loop?.(remaining);
  if (!onDevice && !isOver()) schedule.onHost?.();
  const loop = onDevice ?? (await loopOnHost(session, remaining));
  const smallest = onDevice && (isHopeless || (extrapolates && !isSaved)) ? SMALLEST_BATCH : 1;
  let batch = smallest;
  let inFlight = 0;
  let isBrief = false;
  while (!isOver()) {
    const { iterations } = position;
    const began = performance.now();
    const sizeAfter = (done: number): number => Math.min(tuning.batch ?? batch, LARGEST_BATCH, maxIterations - done);
    const size = inFlight || sizeAfter(iterations);
    // A long batch hides the latency by itself, and one behind it would only delay its progress and its checkpoint.
    inFlight = isBrief && loop.latency?.isSlow ? sizeAfter(iterations + size) : 0;
    const { steps, ...reached } = await loop.advance(size, inFlight);
    const workMs = Math.max(0, performance.now() - began - (loop.latency?.ms ?? 0));
    const fitting = workMs > 0 ? Math.floor((steps.length * sliceMs) / workMs) : LARGEST_BATCH;
    isBrief = workMs <= 2 * sliceMs;
    // Batches spare a device its readbacks. The host has none to spare,
    // and when `isHopeless` is asked must not depend on a clock.
    if (onDevice && !isHopeless) batch = Math.max(smallest, Math.min(fitting, batch * GROWTH, LARGEST_BATCH));
    position = { ...reached, iterations: iterations + steps.length, shift: steps.at(-1)?.shift };
    if (isHopeless?.(position.prototypes)) position.converged = true;
    await onBatch?.(position);
    for (const [at, step] of steps.entries()) {
      onStep(step, iterations + at + 1);
      await checkCancelled();
    }
  }
  return { ...position, id: schedule.id, recipe, sums: await session.sweep(recipe, position.prototypes) };
}
