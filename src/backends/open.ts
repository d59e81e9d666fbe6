/** The choice of back end, and the only module that loads one. */
import { platform } from '#platform';
import type { Dataset } from '../data/dataset.js';
import { budgetOf } from '../data/memory.js';
import type { KernelMultiplier, MultiplierRequest } from '../engine/kernel-product.js';
import { FaultTolerantSession } from '../engine/recovering-session.js';
import { type FallbackPlan, FaultTolerant } from '../engine/recovery.js';
import { remoteOf } from '../engine/remote.js';
import type { BackendName, Session, SessionRequest, Tuning } from '../engine/session.js';
import { InputError, type Warning } from '../errors.js';
import type { CancellationCheck } from '../platform/cancellation.js';

/** Where and how passes run. */
export interface ExecutionOptions {
  backend: BackendName | 'auto';
  device?: GPUDevice;
  threads?: number;
  memoryLimit?: number | string;
  tuning?: Tuning;
  /** Why the back end of the largest passes so far was chosen. It is filled in. */
  choice?: { work: number; reason: string };
}

/** Rows × features × clusters from which a fit on the CPU takes longer than a GPU takes to start. */
const GPU_WORTHWHILE = 2 ** 27;

/** The fastest first, and why that one. Software renderers are slower than `simd`. */
async function automatic(work: number): Promise<[BackendName[], string]> {
  if (work < GPU_WORTHWHILE) return [['simd', 'reference'], 'The job is too small to repay the start of a GPU.'];
  if (await platform.hasHardwareGpu())
    return [['webgpu', 'simd', 'reference'], 'The job is large, and WebGPU has a hardware adapter.'];
  if (await platform.hasHardwareGpuJs())
    return [['gpujs', 'simd', 'reference'], 'The job is large, and only WebGL2 has a hardware GPU.'];
  return [['simd', 'reference'], 'No hardware GPU can be reached.'];
}

/** The back ends to try, for passes of so many rows × features × clusters. */
async function planFor(
  { backend, device, choice }: ExecutionOptions,
  work: number,
): Promise<Omit<FallbackPlan<never, never>, 'open'>> {
  if (device && backend !== 'auto' && backend !== 'webgpu') {
    const message = `A device was given, but backend is '${backend}'. Leave one of the two out.`;
    throw new InputError('invalid-option', message);
  }
  const named: BackendName[] = backend === 'auto' ? ['webgpu', 'simd', 'reference'] : [backend];
  const [backends, reason] = backend === 'auto' && !device ? await automatic(work) : [named, 'It was asked for.'];
  if (choice && work >= choice.work) Object.assign(choice, { work, reason });
  return { backends, renewable: !device };
}

/** Loads a data set for passes with up to so many clusters. What goes wrong and is mended is noted in `warnings`. */
export async function openSession(
  dataset: Dataset,
  clusters: number,
  options: ExecutionOptions,
  warnings: Warning[],
): Promise<Session> {
  const remote = remoteOf(dataset);
  if (remote) return remote.open(dataset, clusters, warnings);
  const { device, threads, memoryLimit, tuning = {} } = options;
  const plan = await planFor(options, dataset.rows * dataset.features * clusters);
  const session = new FaultTolerantSession(
    { ...plan, open: (name, request) => open(name, request, device) },
    { dataset, clusters, threads, budget: budgetOf(memoryLimit), tuning },
    warnings,
  );
  await session.attempt(async () => {});
  return session;
}

export type FaultTolerantMultiplier = FaultTolerant<KernelMultiplier, MultiplierRequest>;

/** Readies a back end for kernel products of about so many rows × targets × features. */
export async function openMultiplier(
  work: number,
  checkCancelled: CancellationCheck,
  options: ExecutionOptions,
  warnings: Warning[],
): Promise<FaultTolerantMultiplier> {
  const { device, threads, memoryLimit, tuning = {} } = options;
  const open = async (backend: BackendName, request: MultiplierRequest): Promise<KernelMultiplier> => {
    if (backend === 'webgpu') return (await import('./webgpu/multiplier.js')).openWebGpuMultiplier(request, device);
    if (backend === 'gpujs') return (await import('./gpujs/multiplier.js')).openGpuJsMultiplier(request);
    if (backend === 'simd') return (await import('./simd/multiplier.js')).openSimdMultiplier(request);
    return (await import('./reference/multiplier.js')).openReferenceMultiplier(request);
  };
  const request: MultiplierRequest = { work, checkCancelled, threads, budget: budgetOf(memoryLimit), tuning };
  const multiplier = new FaultTolerant({ ...(await planFor(options, work)), open }, request, warnings);
  await multiplier.attempt(async () => {});
  return multiplier;
}

async function open(backend: BackendName, request: SessionRequest, device?: GPUDevice): Promise<Session> {
  if (backend === 'webgpu') return (await import('./webgpu/session.js')).openWebGpu(request, device);
  if (backend === 'gpujs') return (await import('./gpujs/session.js')).openGpuJs(request);
  if (backend === 'simd') return (await import('./simd/session.js')).openSimd(request);
  return (await import('./reference/session.js')).openReference(request);
}

/** Throws a `DeviceError` with the reason if the SIMD back end cannot run here. */
export async function checkSimd(): Promise<void> {
  await (await import('./simd/module.js')).loadKernels();
}

export type Reference = typeof import('./reference/index.js');

/** The reference's formulas, for the little that is computed on the host a row at a time. */
export function loadReference(): Promise<Reference> {
  return import('./reference/index.js');
}
