/** Opens the back end that `planFor` chooses. Each is loaded on demand, and only from here. */

import type { OpenScanners } from '../data/contracts.js';
import type { Dataset } from '../data/dataset.js';
import type { Data } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import type { ExpansionBackend } from '../engine/expansion.js';
import type { GraphBackend } from '../engine/graph.js';
import type { MultiplierRequest } from '../engine/kernel-product.js';
import { FaultTolerantSession } from '../engine/recovering-session.js';
import { FaultTolerant } from '../engine/recovery.js';
import { remoteOf } from '../engine/remote.js';
import { type Execution, type ExecutionOptions, planFor } from '../engine/select.js';
import type { BackendName, Session, SessionRequest } from '../engine/session.js';
import type { StencilBackend } from '../engine/stencil.js';
import { DeviceError, type Warning, warning } from '../errors.js';
import type { CancellationCheck } from '../platform/cancellation.js';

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
  const borrowed = borrowSession(dataset, clusters, options, warnings);
  if (borrowed) return borrowed;
  const plan = await planFor(options, dataset.rows * dataset.features * clusters);
  const session = new FaultTolerantSession(
    { ...plan, open: (name, request) => open(name, request, device) },
    { dataset, clusters, threads, budget: budgetOf(memoryLimit), tuning },
    warnings,
  );
  await session.attempt(async () => {});
  return session;
}

/** Opens a back end whose passes take their operands from the host, and are of about so much work. */
async function openForWork<Unit extends ExpansionBackend | GraphBackend | StencilBackend>(
  open: (backend: BackendName, request: MultiplierRequest) => Promise<Unit>,
  work: number,
  checkCancelled: CancellationCheck,
  options: ExecutionOptions,
  warnings: Warning[],
): Promise<FaultTolerant<Unit, MultiplierRequest>> {
  const { threads, memoryLimit, tuning = {} } = options;
  const request: MultiplierRequest = { work, checkCancelled, threads, budget: budgetOf(memoryLimit), tuning };
  const unit = new FaultTolerant({ ...(await planFor(options, work)), open }, request, warnings);
  await unit.attempt(async () => {});
  return unit;
}

export type FaultTolerantMultiplier = FaultTolerant<ExpansionBackend, MultiplierRequest>;

/** Readies a back end for kernel products of about so many rows × targets × features. */
export async function openMultiplier(
  work: number,
  checkCancelled: CancellationCheck,
  options: ExecutionOptions,
  warnings: Warning[],
): Promise<FaultTolerantMultiplier> {
  const { device } = options;
  const open = async (backend: BackendName, request: MultiplierRequest): Promise<ExpansionBackend> => {
    if (backend === 'webgpu') return (await import('./webgpu/multiplier.js')).openWebGpuMultiplier(request, device);
    if (backend === 'gpujs') return (await import('./gpujs/multiplier.js')).openGpuJsMultiplier(request);
    if (backend === 'simd') return (await import('./simd/multiplier.js')).openSimdMultiplier(request);
    return (await import('./reference/multiplier.js')).openReferenceMultiplier(request);
  };
  return openForWork(open, work, checkCancelled, options, warnings);
}

export type FaultTolerantGraph = FaultTolerant<GraphBackend, MultiplierRequest>;

/** Readies a back end for a search for neighbours of about so many queries × targets × features. */
export async function openGraph(
  work: number,
  checkCancelled: CancellationCheck,
  options: ExecutionOptions,
  warnings: Warning[],
): Promise<FaultTolerantGraph> {
  const { device } = options;
  const open = async (backend: BackendName, request: MultiplierRequest): Promise<GraphBackend> => {
    if (backend === 'webgpu') return (await import('./webgpu/graph.js')).openWebGpuGraph(request, device);
    if (backend === 'simd') return (await import('./simd/graph.js')).openSimdGraph(request);
    if (backend === 'reference') return (await import('./reference/graph.js')).openReferenceGraph(request);
    throw new DeviceError('unsupported', 'gpujs has no search for neighbours.', "Use the 'simd' back end.");
  };
  return openForWork(open, work, checkCancelled, options, warnings);
}

export type FaultTolerantStencil = FaultTolerant<StencilBackend, MultiplierRequest>;

/** Readies a back end to smooth about so many cells × neighbours. */
export async function openStencil(
  work: number,
  checkCancelled: CancellationCheck,
  options: ExecutionOptions,
  warnings: Warning[],
): Promise<FaultTolerantStencil> {
  const { device } = options;
  const open = async (backend: BackendName, request: MultiplierRequest): Promise<StencilBackend> => {
    if (backend === 'webgpu') return (await import('./webgpu/stencil.js')).openWebGpuStencil(request, device);
    if (backend === 'simd') return (await import('./simd/stencil.js')).openSimdStencil(request);
    if (backend === 'reference') return (await import('./reference/stencil.js')).openReferenceStencil();
    throw new DeviceError('unsupported', 'gpujs has no spatial pass.', "Use the 'simd' back end.");
  };
  return openForWork(open, work, checkCancelled, options, warnings);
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

/**
 * Gives the function that opens the scanners for large data, for passes with so many clusters. The `reference` back end has none: it
 * reads all rows in plain f64.
 */
export function scannersFor(execution: Execution, clusters: number = 1, warnings: Warning[] = []): OpenScanners {
  return async (shape) =>
    execution.backend === 'reference'
      ? {}
      : (await import('./scanners.js')).openScanners(execution, clusters, shape, warnings);
}

/** The data as `toInput` takes it. Rows in a `GPUBuffer` are checked, and become a row source. */
export async function readable(data: Data, device: GPUDevice | undefined, warnings: Warning[]): Promise<Data> {
  const isBuffer = typeof data === 'object' && data !== null && 'buffer' in data && 'rows' in data;
  return isBuffer ? (await import('./webgpu/raw/source.js')).sourceOf(data, device, warnings) : data;
}

/** The clusters that `loadData` readies a back end for. Only `gpujs` lays its rows out by that number. */
export const RESIDENT_CLUSTERS = 64;

/** The session of `loadData`, if it holds these rows as this call needs them. Closing what it gives leaves that session open. */
function borrowSession(
  { stats: { resident }, frame }: Dataset,
  clusters: number,
  { backend, device, choice }: ExecutionOptions,
  warnings: Warning[],
): Session | undefined {
  if (!resident) return undefined;
  const session = resident.session as FaultTolerantSession;
  const isThere =
    (backend === 'auto' || backend === session.backend) && (!device || device === resident.options.device);
  if (
    !isThere ||
    JSON.stringify(frame) !== JSON.stringify(resident.frame) ||
    (session.backend === 'gpujs' && clusters > RESIDENT_CLUSTERS)
  ) {
    warnings.push(
      warning('loaded-again', 'The loaded rows were loaded again, since this call needs another scaling or back end.'),
    );
    return undefined;
  }
  Object.assign(choice ?? {}, { work: Number.POSITIVE_INFINITY, reason: 'The rows were loaded on it.' });
  return session.lendTo(warnings);
}

/** The functions that check and fill a caller's `GPUBuffer`s. */
export function loadBufferOutput(): Promise<typeof import('./webgpu/export.js')> {
  return import('./webgpu/export.js');
}
