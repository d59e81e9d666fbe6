/** The choice of back end. */
import { platform } from '#platform';
import { InputError } from '../errors.js';
import { optionName, phrase } from '../phrase.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import type { FallbackPlan } from './recovery.js';
import type { BackendName, Tuning } from './session.js';

/** Where and how passes run. */
export interface ExecutionOptions {
  backend: BackendName | 'auto';
  device?: GPUDevice;
  threads?: number;
  memoryLimit?: number | string;
  tuning?: Tuning;
}

/** `ExecutionOptions` of a call that is under way. */
export interface Execution extends ExecutionOptions {
  checkCancelled: CancellationCheck;
}

/** Rows × features × clusters from which a fit on the CPU takes longer than a GPU takes to start. */
export const GPU_WORTHWHILE = 2 ** 27;

/**
 * The back ends that `'auto'` tries, the fastest first, and the reason for that one. Software renderers are slower
 * than `simd`.
 */
async function automatic(work: number): Promise<[BackendName[], string]> {
  if (work < GPU_WORTHWHILE) return [['simd', 'reference'], 'The job is too small to repay the start of a GPU.'];
  const cause = await platform.whyNoHardwareGpu();
  if (cause === null) return [['webgpu', 'simd', 'reference'], 'The job is large, and WebGPU has a hardware adapter.'];
  if (await platform.hasHardwareGpuJs())
    return [['gpujs', 'simd', 'reference'], 'The job is large, and only WebGL2 has a hardware GPU.'];
  return [['simd', 'reference'], `No hardware GPU can be reached. ${cause}`];
}

/** The back ends to try, and the reason for the first, for passes of so many rows × features × clusters. */
export async function planFor(
  { backend, device }: ExecutionOptions,
  work: number,
): Promise<Omit<FallbackPlan<never, never>, 'open'>> {
  if (device && backend !== 'auto' && backend !== 'webgpu') {
    throw new InputError(
      'invalid-option',
      phrase`A device was given, but ${optionName('backend')} is '${backend}'. Leave one of the two out.`,
      { value: backend },
    );
  }
  const named: BackendName[] = backend === 'auto' ? ['webgpu', 'simd', 'reference'] : [backend];
  const [backends, reason] = backend === 'auto' && !device ? await automatic(work) : [named, 'It was asked for.'];
  return { backends, reason, renewable: !device };
}
