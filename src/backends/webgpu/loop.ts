import type { Loop, LoopPlan, Update } from '../../engine/loop.js';
import { unpackPrototypes } from '../layout.js';
import { loopInBatches } from './batches.js';
import { type Buffers, STORAGE } from './gpu.js';
import { loopKernel, updateStage } from './loop-kernels.js';
import type { Dispatch } from './queue.js';
import type { Sweep } from './sweep.js';

/** The notes of a quad of clusters beyond one for each feature. */
const SPARE_NOTES = 6;

/** Alternating optimisation that stays on the device. Null if its extrapolation does not fit there. */
export async function createLoop(
  sweep: Sweep,
  buffers: Buffers,
  stages: NonNullable<Update['shaders']>,
  plan: LoopPlan,
): Promise<Loop | null> {
  const { recipe, start } = plan;
  const { pass } = sweep;
  const { gpu, queue, shape } = pass.setup;
  const extrapolation =
    plan.extrapolation &&
    (await (
      await import('./extrapolation.js')
    ).extrapolateOnDevice(pass, buffers, start, plan.extrapolation, (plan.update as Update).sphere));
  if (extrapolation === null) return null;
  const notes = await gpu.checked(() => buffers.create(16 * shape.quads * (shape.features + SPARE_NOTES), STORAGE));
  const afterSweep: Dispatch[] = [];
  for (const [index, stage] of stages.entries())
    afterSweep.push(await loopKernel(pass, buffers, updateStage(pass, stage, index === 0, notes)));
  const converge = await loopKernel(pass, buffers, {
    files: ['converge'],
    workgroups: [1],
    given: [plan.tightRadius ?? 0],
    scratch: [notes],
  });
  afterSweep.push(...(extrapolation?.around(converge) ?? [converge]));
  await pass.load(recipe, start);
  return loopInBatches(pass, plan, {
    async enqueue(): Promise<void> {
      await sweep.enqueue();
      await queue.add(afterSweep, 0);
    },
    reported: extrapolation?.reported,
    unpack: (packed, reported) => ({
      prototypes: unpackPrototypes(packed, shape, start.scalars.length),
      ...(reported.length > 0 && { memory: extrapolation?.unpack(reported) }),
    }),
  });
}
