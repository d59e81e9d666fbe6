import {
  F32_EPSILON,
  LEAST_MASS,
  type Loop,
  type LoopPlan,
  type Prototypes,
  ROUNDING_STEPS,
  type Step,
} from '../../engine/passes.js';
import { LARGEST_BATCH } from '../../engine/scheduler.js';
import { unpackPrototypes } from '../layout.js';
import { compose } from './compose.js';
import { STATUS_BYTES, STATUS_HEADER_BYTES } from './pass.js';
import type { Dispatch } from './queue.js';
import type { Sweep } from './sweep.js';
import { HEADER_VECTORS } from './tiles.js';

const TYPES: readonly GPUBufferBindingType[] = ['storage', 'read-only-storage', 'storage'];

/** Alternating optimisation that stays on the device. A batch is read back once, as a few bytes of status. */
export async function createLoop(sweep: Sweep, { recipe, update, start, threshold }: LoopPlan): Promise<Loop> {
  const { pass } = sweep;
  const { gpu, queue, shape, tiles } = pass.setup;
  const constants = { ...pass.constants, LARGEST_BATCH, LEAST_MASS, ROUNDING: ROUNDING_STEPS * F32_EPSILON };
  const buffers = [pass.prototypes, pass.totals, pass.status].map((buffer) => ({ buffer }));
  const bindings = await gpu.checked(() => gpu.bind(TYPES, buffers));
  const kernel = async (files: string[], workgroups: number): Promise<Dispatch> => {
    const code = compose([...files, 'parts/loop', 'parts/prototypes'], constants);
    return { pipeline: await gpu.pipeline(code, TYPES), bindings, workgroups: [workgroups] };
  };
  const afterSweep = [
    await kernel(['update', `update/${update.shader}`], Math.ceil(shape.quads / tiles.lanes)),
    await kernel(['converge'], 1),
  ];
  await pass.load(recipe, start);
  return {
    async advance(iterations: number): Promise<{ steps: Step[]; converged: boolean }> {
      await queue.write(pass.status, Float32Array.of(0, 0, threshold ?? -1));
      for (let iteration = 0; iteration < iterations; iteration++) {
        await sweep.enqueue();
        await queue.add(afterSweep, 0);
      }
      return queue.read([[pass.status, STATUS_BYTES]], (bytes) => {
        const [converged, length] = new Uint32Array(bytes);
        const history = new Float32Array(bytes, STATUS_HEADER_BYTES);
        const steps = Array.from({ length }, (_, at) => ({ objective: history[2 * at], shift: history[2 * at + 1] }));
        return { steps, converged: converged !== 0 };
      });
    },
    prototypes: (): Promise<Prototypes> =>
      queue.read([[pass.prototypes, pass.prototypes.size]], (bytes) =>
        unpackPrototypes(new Float32Array(bytes).subarray(4 * HEADER_VECTORS), shape),
      ),
  };
}
