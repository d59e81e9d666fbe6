import { ROUNDING_STEPS, type Update } from '../../engine/loop.js';
import { LEAST_MASS } from '../../engine/passes.js';
import { LARGEST_BATCH } from '../../engine/scheduler.js';
import { F32_EPSILON } from '../../engine/session.js';
import { type Constants, compose } from './compose.js';
import { type Buffers, STORAGE } from './gpu.js';
import { type Pass, type PassPlan, shaderConstants } from './pass.js';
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

/** What decides a kernel's pipeline. */
export interface LoopShader extends Pick<LoopKernel, 'files' | 'constants'> {
  scratch: { length: number };
}

function typesOf({ scratch }: LoopShader): GPUBufferBindingType[] {
  return [...TYPES, ...Array(scratch.length).fill('storage')];
}

export async function loopPipeline(plan: PassPlan, shader: LoopShader): Promise<GPUComputePipeline> {
  const shared = { LARGEST_BATCH, LEAST_MASS, ROUNDING: ROUNDING_STEPS * F32_EPSILON };
  const source = await compose([...shader.files, 'parts/loop'], {
    ...shaderConstants(plan),
    ...shared,
    ...shader.constants,
  });
  return plan.gpu.pipeline(source, typesOf(shader));
}

export async function loopKernel(pass: Pass, buffers: Buffers, kernel: LoopKernel): Promise<Dispatch> {
  const { gpu } = pass.setup;
  const { workgroups, given = [0], scratch } = kernel;
  const bindings = await gpu.checked(() => {
    const own = buffers.holding(Float32Array.from(given), STORAGE);
    const bound = [pass.prototypes, pass.totals, pass.status, own, ...scratch].map((buffer) => ({ buffer }));
    return gpu.bind(typesOf(kernel), bound);
  });
  return { pipeline: await loopPipeline(pass.setup, kernel), bindings, workgroups };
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
