import { ROUNDING_STEPS, type Update } from '../../engine/loop.js';
import { LEAST_MASS } from '../../engine/passes.js';
import { LARGEST_BATCH } from '../../engine/scheduler.js';
import { F32_EPSILON } from '../../engine/session.js';
import { type Constants, compose } from './compose.js';
import { type Buffers, STORAGE } from './gpu.js';
import type { Pass } from './pass.js';
import type { Dispatch } from './queue.js';

/** A kernel that runs between two sweeps. shaders/parts/loop.wgsl has its bindings. */
export interface LoopKernel {
  files: string[];
  workgroups: Dispatch['workgroups'];
  constants?: Constants;
  given?: ArrayLike<number>;
  /** The buffers from binding 4 on, where `notes` is. */
  scratch: GPUBuffer[];
}

const TYPES: readonly GPUBufferBindingType[] = ['storage', 'read-only-storage', 'storage', 'read-only-storage'];

export async function loopKernel(
  pass: Pass,
  buffers: Buffers,
  { files, workgroups, constants, given = [0], scratch }: LoopKernel,
): Promise<Dispatch> {
  const { gpu } = pass.setup;
  const types = [...TYPES, ...scratch.map((): GPUBufferBindingType => 'storage')];
  const shared = { LARGEST_BATCH, LEAST_MASS, ROUNDING: ROUNDING_STEPS * F32_EPSILON };
  const source = await compose([...files, 'parts/loop'], { ...pass.constants, ...shared, ...constants });
  const bindings = await gpu.checked(() => {
    const own = buffers.holding(Float32Array.from(given), STORAGE);
    return gpu.bind(
      types,
      [pass.prototypes, pass.totals, pass.status, own, ...scratch].map((buffer) => ({ buffer })),
    );
  });
  return { pipeline: await gpu.pipeline(source, types), bindings, workgroups };
}

/** One stage of an update, with an invocation for each quad of clusters. */
export function updateStage(
  { setup: { shape, tiles } }: Pass,
  { name, given }: NonNullable<Update['shaders']>[number],
  isFirst: boolean,
  notes: GPUBuffer,
): LoopKernel {
  return {
    files: ['update', `update/${name}`],
    workgroups: [Math.ceil(shape.quads / tiles.lanes)],
    constants: { FIRST_STAGE: isFirst },
    given,
    scratch: [notes],
  };
}
