import { type IterationBatch, type Loop, type LoopPlan, ROUNDING_STEPS, type Update } from '../../engine/loop.js';
import { LEAST_MASS } from '../../engine/passes.js';
import { LARGEST_BATCH } from '../../engine/scheduler.js';
import { F32_EPSILON } from '../../engine/session.js';
import { unpackPrototypes } from '../layout.js';
import { compose } from './compose.js';
import { type Buffers, STORAGE } from './gpu.js';
import { STATUS_BYTES, STATUS_HEADER_BYTES } from './pass.js';
import type { Dispatch } from './queue.js';
import type { Sweep } from './sweep.js';
import { HEADER_VECTORS } from './tiles.js';

const TYPES: readonly GPUBufferBindingType[] = [
  'storage',
  'read-only-storage',
  'storage',
  'read-only-storage',
  'storage',
];

/** Alternating optimisation that stays on the device. A batch is read back once, as its status and its prototypes. */
export async function createLoop(
  sweep: Sweep,
  buffers: Buffers,
  stages: NonNullable<Update['shaders']>,
  { recipe, start, threshold }: LoopPlan,
): Promise<Loop> {
  const { pass } = sweep;
  const { gpu, queue, shape, tiles } = pass.setup;
  const constants = { ...pass.constants, LARGEST_BATCH, LEAST_MASS, ROUNDING: ROUNDING_STEPS * F32_EPSILON };
  const notes = await gpu.checked(() => buffers.create(16 * shape.quads * shape.features, STORAGE));
  const kernel = async (
    files: string[],
    workgroups: number,
    first: boolean,
    given: readonly number[] = [0],
  ): Promise<Dispatch> => {
    const source = await compose([...files, 'parts/loop'], { ...constants, FIRST_STAGE: first });
    const bindings = await gpu.checked(() => {
      const own = buffers.holding(Float32Array.from(given), STORAGE);
      return gpu.bind(
        TYPES,
        [pass.prototypes, pass.totals, pass.status, own, notes].map((buffer) => ({ buffer })),
      );
    });
    return { pipeline: await gpu.pipeline(source, TYPES), bindings, workgroups: [workgroups] };
  };
  const afterSweep: Dispatch[] = [];
  for (const [stage, { name, given }] of stages.entries()) {
    afterSweep.push(
      await kernel(['update', `update/${name}`], Math.ceil(shape.quads / tiles.lanes), stage === 0, given),
    );
  }
  afterSweep.push(await kernel(['converge'], 1, false));
  await pass.load(recipe, start);
  return {
    async advance(iterations: number): Promise<IterationBatch> {
      await queue.write(pass.status, Float32Array.of(0, 0, threshold ?? -1));
      for (let iteration = 0; iteration < iterations; iteration++) {
        await sweep.enqueue();
        await queue.add(afterSweep, 0);
      }
      return queue.read(
        [
          [pass.status, STATUS_BYTES],
          [pass.prototypes, pass.prototypes.size],
        ],
        (bytes) => {
          const [converged, length] = new Uint32Array(bytes);
          const history = new Float32Array(bytes, STATUS_HEADER_BYTES);
          const steps = Array.from({ length }, (_, at) => ({ objective: history[2 * at], shift: history[2 * at + 1] }));
          const packed = new Float32Array(bytes, STATUS_BYTES).subarray(4 * HEADER_VECTORS);
          return {
            steps,
            converged: converged !== 0,
            prototypes: unpackPrototypes(packed, shape, start.scalars.length),
          };
        },
      );
    },
  };
}
