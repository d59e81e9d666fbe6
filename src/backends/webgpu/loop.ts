import type { Loop, LoopPlan, Update } from '../../engine/loop.js';
import { unpackPrototypes } from '../layout.js';
import { loopInBatches } from './batches.js';
import type { DeviceExtrapolation } from './extrapolation.js';
import { type Buffers, STORAGE } from './gpu.js';
import { loopKernel, updateStage } from './loop-kernels.js';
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
  const notes = await gpu.checked(() => buffers.create(16 * shape.quads * (shape.features + SPARE_NOTES), STORAGE));
  async function extrapolate(): Promise<DeviceExtrapolation | null | undefined> {
    if (!plan.extrapolation) return undefined;
    const { extrapolateOnDevice } = await import('./extrapolation.js');
    return extrapolateOnDevice(pass, buffers, start, plan.extrapolation, (plan.update as Update).sphere);
  }
  const [extrapolation, converge, ...afterSweep] = await Promise.all([
    extrapolate(),
    loopKernel(pass, buffers, {
      files: ['converge'],
      workgroups: [1],
      given: [plan.tightRadius ?? 0],
      scratch: [notes],
    }),
    ...stages.map((stage, index) => loopKernel(pass, buffers, updateStage(pass, stage, index === 0, notes))),
  ]);
  if (extrapolation === null) return null;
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
