/** The choice of back end. */
import { platform } from '#platform';
import { InputError } from '../errors.js';
import { optionName, phrase } from '../phrase.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import type { Outlook } from './outlook.js';
import type { FallbackPlan } from './recovery.js';
import type { BackendName, Tuning } from './session.js';

/** Where and how passes run. */
export interface ExecutionOptions {
  backend: BackendName | 'auto';
  device?: GPUDevice;
  threads?: number;
  memoryLimit?: number | string;
  tuning?: Tuning;
  /** Default: one pass. */
  outlook?: Outlook;
}

/** `ExecutionOptions` of a call that is under way. */
export interface Execution extends ExecutionOptions {
  checkCancelled: CancellationCheck;
}

/** The seconds in which a GPU is found and opened, and its shaders are compiled. docs/platforms.md derives both. */
const GPU_START = 0.5;
/** The terms that one thread of `simd` does in a second. */
const THREAD_SPEED = 1e10;

/** The work of a whole job, in terms, that takes the CPU as long as a GPU takes to start. */
export function gpuWorthwhile(threads: number = platform.threads): number {
  return GPU_START * THREAD_SPEED * Math.min(threads, platform.threads);
}

/**
 * The back ends that `'auto'` tries, the fastest first, and the reason for that one. Software renderers are slower
 * than `simd`.
 */
async function automatic(work: number, threads?: number): Promise<[BackendName[], string]> {
  if (work < gpuWorthwhile(threads))
    return [['simd', 'reference'], 'The job is too small to repay the start of a GPU.'];
  const cause = await platform.whyNoHardwareGpu();
  if (cause === null) return [['webgpu', 'simd', 'reference'], 'The job is large, and WebGPU has a hardware adapter.'];
  if (await platform.hasHardwareGpuJs())
    return [['gpujs', 'simd', 'reference'], 'The job is large, and only WebGL2 has a hardware GPU.'];
  return [['simd', 'reference'], `No hardware GPU can be reached. ${cause}`];
}

/** The back ends to try, and the reason for the first, for a whole job of so many terms. */
export async function planFor(
  { backend, device, threads }: ExecutionOptions,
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
  const [backends, reason] =
    backend === 'auto' && !device ? await automatic(work, threads) : [named, 'It was asked for.'];
  return { backends, reason, renewable: !device };
}
