import { CYCLE } from '../../engine/extrapolation.js';
import { type IterationBatch, type Loop, type LoopPlan, ROUNDING_STEPS, type Update } from '../../engine/loop.js';
import { LEAST_MASS } from '../../engine/passes.js';
import { LARGEST_BATCH } from '../../engine/scheduler.js';
import { F32_EPSILON } from '../../engine/session.js';
import { FLOAT_BYTES, unpackPrototypes } from '../layout.js';
import { compose } from './compose.js';
import { EXTRAPOLATION_CONSTANTS, memoryFloats, packMemory, unpackMemory } from './extrapolation.js';
import { type Buffers, COPY_DST, COPY_SRC, STORAGE } from './gpu.js';
import { STATUS_BYTES, STATUS_HEADER_BYTES } from './pass.js';
import type { Dispatch } from './queue.js';
import type { Sweep } from './sweep.js';
import { HEADER_VECTORS, MOST_TURNS } from './tiles.js';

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
  { recipe, start, threshold, minGain = 0, extrapolation }: LoopPlan,
): Promise<Loop | null> {
  const { pass } = sweep;
  const { gpu, queue, shape, tiles } = pass.setup;
  const vectors = shape.quads * shape.features;
  const memoryBytes = memoryFloats(shape) * FLOAT_BYTES;
  if (extrapolation && (memoryBytes > gpu.bindingBytes || vectors / tiles.lanes > MOST_TURNS / 2)) return null;
  const constants = {
    ...(extrapolation && EXTRAPOLATION_CONSTANTS),
    ...pass.constants,
    LARGEST_BATCH,
    LEAST_MASS,
    ROUNDING: ROUNDING_STEPS * F32_EPSILON,
  };
  const notes = await gpu.checked(() => buffers.create(16 * shape.quads * shape.features, STORAGE));
  const kernel = async (
    files: string[],
    workgroups: number,
    first: boolean,
    given: readonly number[] = [0],
    scratch: GPUBuffer = notes,
  ): Promise<Dispatch> => {
    const source = await compose([...files, 'parts/loop'], { ...constants, FIRST_STAGE: first });
    const bindings = await gpu.checked(() => {
      const own = buffers.holding(Float32Array.from(given), STORAGE);
      return gpu.bind(
        TYPES,
        [pass.prototypes, pass.totals, pass.status, own, scratch].map((buffer) => ({ buffer })),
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
  const converge = await kernel(['converge'], 1, false);
  const memory = extrapolation && (await gpu.checked(() => buffers.create(memoryBytes, STORAGE | COPY_SRC | COPY_DST)));
  if (memory) {
    const step = (name: string, workgroups: number): Promise<Dispatch> =>
      kernel([`extrapolate/${name}`, 'extrapolate/memory'], workgroups, false, [extrapolation.most], memory);
    afterSweep.push(
      await step('products', CYCLE),
      converge,
      await step('decide', 1),
      await step('apply', Math.ceil(vectors / tiles.lanes)),
    );
    await queue.write(memory, packMemory(shape, start.centers, extrapolation));
  } else afterSweep.push(converge);
  const reported: [GPUBuffer, number][] = memory && extrapolation.reportsMemory ? [[memory, memoryBytes]] : [];
  await pass.load(recipe, start);
  return {
    async advance(iterations: number): Promise<IterationBatch> {
      await queue.write(pass.status, Float32Array.of(0, 0, threshold ?? -1, minGain));
      for (let iteration = 0; iteration < iterations; iteration++) {
        await sweep.enqueue();
        await queue.add(afterSweep, 0);
      }
      return queue.read(
        [[pass.status, STATUS_BYTES], [pass.prototypes, pass.prototypes.size], ...reported],
        (bytes) => {
          const [converged, length] = new Uint32Array(bytes);
          const history = new Float32Array(bytes, STATUS_HEADER_BYTES);
          const steps = Array.from({ length }, (_, at) => ({ objective: history[2 * at], shift: history[2 * at + 1] }));
          const packed = new Float32Array(bytes, STATUS_BYTES).subarray(4 * HEADER_VECTORS);
          return {
            steps,
            converged: converged !== 0,
            prototypes: unpackPrototypes(packed, shape, start.scalars.length),
            ...(reported.length > 0 && {
              memory: unpackMemory(shape, new Float32Array(bytes, STATUS_BYTES + pass.prototypes.size)),
            }),
          };
        },
      );
    },
  };
}
