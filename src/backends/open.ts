/** Opens the back end that `planFor` chooses. Each is loaded on demand, and only from here. */

import type { Dataset } from '../data/dataset.js';
import { budgetOf } from '../data/memory.js';
import type { Scanner } from '../data/scanner.js';
import { HOST_SCANNER } from '../data/scanner.js';
import type { ExpansionBackend } from '../engine/expansion.js';
import type { GraphBackend } from '../engine/graph.js';
import type { MultiplierRequest } from '../engine/kernel-product.js';
import { ONE_PASS, wholeWork } from '../engine/outlook.js';
import type { PairBackend } from '../engine/pairs.js';
import { FaultTolerantSession } from '../engine/recovering-session.js';
import { FaultTolerant } from '../engine/recovery.js';
import { type Execution, type ExecutionOptions, planFor } from '../engine/select.js';
import type { BackendName, Session, SessionRequest } from '../engine/session.js';
import type { StencilBackend } from '../engine/stencil.js';
import { DeviceError, type Warning } from '../errors.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import type { ScanRequest } from './scanners.js';

/** The loader of each back end's module for one kind of work. The module's `open` readies the back end. */
type Loaders<Unit, Request> = Record<
  BackendName,
  () => Promise<{ open(request: Request, device?: GPUDevice): Unit | Promise<Unit> }>
>;

async function openOn<Unit, Request>(
  loaders: Loaders<Unit, Request>,
  backend: BackendName,
  request: Request,
  device: GPUDevice | undefined,
): Promise<Unit> {
  const { open } = await loaders[backend]();
  return open(request, device);
}

const SESSIONS: Loaders<Session, SessionRequest> = {
  webgpu: () => import('./webgpu/session.js'),
  gpujs: () => import('./gpujs/session.js'),
  simd: () => import('./simd/session.js'),
  reference: () => import('./reference/session.js'),
};

/** Loads a data set for passes with up to so many clusters. What goes wrong and is mended is noted in `warnings`. */
export async function openSession(
  dataset: Dataset,
  clusters: number,
  options: ExecutionOptions,
  warnings: Warning[],
): Promise<FaultTolerantSession> {
  const { device, threads, memoryLimit, tuning = {}, outlook = ONE_PASS } = options;
  const plan = await planFor(options, wholeWork(dataset, clusters, outlook));
  const session = new FaultTolerantSession(
    { ...plan, open: (backend, request) => openOn(SESSIONS, backend, request, device) },
    { dataset, clusters, threads, budget: budgetOf(memoryLimit), tuning, outlook },
    warnings,
  );
  await session.attempt(async () => {});
  return session;
}

/**
 * Gives the function that opens a back end whose passes take their operands from the host. `isRepeated` says that each
 * of a call's passes does the work again.
 */
function openerOf<Unit extends ExpansionBackend | GraphBackend | StencilBackend | PairBackend>(
  isRepeated: boolean,
  loaders: Loaders<Unit, MultiplierRequest>,
): OpenForWork<Unit> {
  return async (work, checkCancelled, options, warnings) => {
    const { device, threads, memoryLimit, tuning = {} } = options;
    const request: MultiplierRequest = { work, checkCancelled, threads, budget: budgetOf(memoryLimit), tuning };
    const open = (backend: BackendName, own: MultiplierRequest): Promise<Unit> => openOn(loaders, backend, own, device);
    const { passes } = (isRepeated && options.outlook) || ONE_PASS;
    const unit = new FaultTolerant({ ...(await planFor(options, passes * work)), open }, request, warnings);
    await unit.attempt(async () => {});
    return unit;
  };
}

type OpenForWork<Unit extends ExpansionBackend | GraphBackend | StencilBackend | PairBackend> = (
  work: number,
  checkCancelled: CancellationCheck,
  options: ExecutionOptions,
  warnings: Warning[],
) => Promise<FaultTolerant<Unit, MultiplierRequest>>;

export type FaultTolerantMultiplier = FaultTolerant<ExpansionBackend, MultiplierRequest>;
export type FaultTolerantGraph = FaultTolerant<GraphBackend, MultiplierRequest>;
export type FaultTolerantStencil = FaultTolerant<StencilBackend, MultiplierRequest>;

function lacking(part: string): Promise<never> {
  return Promise.reject(new DeviceError('unsupported', `gpujs has no ${part}.`, "Use the 'simd' back end."));
}

/** Readies a back end for kernel products. Their work is rows × targets × features. */
export const openMultiplier: OpenForWork<ExpansionBackend> = /* @__PURE__ */ openerOf(true, {
  webgpu: () => import('./webgpu/multiplier.js'),
  gpujs: () => import('./gpujs/multiplier.js'),
  simd: () => import('./simd/multiplier.js'),
  reference: () => import('./reference/multiplier.js'),
});

/** Readies a back end for a search for neighbours. Its work is queries × targets × features. */
export const openGraph: OpenForWork<GraphBackend> = /* @__PURE__ */ openerOf(false, {
  webgpu: () => import('./webgpu/graph.js'),
  gpujs: () => lacking('search for neighbours'),
  simd: () => import('./simd/graph.js'),
  reference: () => import('./reference/graph.js'),
});

/** Readies a back end to smooth a grid. Its work is cells × neighbours. */
export const openStencil: OpenForWork<StencilBackend> = /* @__PURE__ */ openerOf(false, {
  webgpu: () => import('./webgpu/stencil.js'),
  gpujs: () => lacking('spatial pass'),
  simd: () => import('./simd/stencil.js'),
  reference: () => import('./reference/stencil.js'),
});

/** Readies a back end to compare rows under any metric. Its work is the pairs × the terms of each. */
export const openPairs: OpenForWork<PairBackend> = /* @__PURE__ */ openerOf(false, {
  webgpu: () => import('./webgpu/pairs.js'),
  gpujs: () => lacking('distances for medoids'),
  simd: () => import('./simd/pairs/pairs.js'),
  reference: () => import('./reference/pairs.js'),
});

/** Throws a `DeviceError` with the reason if the SIMD back end cannot run here. */
export async function checkSimd(): Promise<void> {
  const { loadKernels } = await import('./simd/module.js');
  await loadKernels();
}

export type Reference = typeof import('./reference/index.js');

/** The reference's formulas, for the little that is computed on the host a row at a time. */
export function loadReference(): Promise<Reference> {
  return import('./reference/index.js');
}

/** Opens the scanner for some large data. The `reference` back end reads all rows in plain f64. */
export async function openScanner(request: ScanRequest, execution: Execution, warnings: Warning[]): Promise<Scanner> {
  if (execution.backend === 'reference') return HOST_SCANNER;
  const { chooseScanner } = await import('./scanners.js');
  return chooseScanner(request, execution, warnings);
}

/** The function that checks a caller's `GPUBuffer` of rows, and reads it. */
export function loadBufferSource(): Promise<typeof import('./webgpu/raw/source.js')> {
  return import('./webgpu/raw/source.js');
}

/** The functions that check and fill a caller's `GPUBuffer`s. */
export function loadBufferOutput(): Promise<typeof import('./webgpu/export.js')> {
  return import('./webgpu/export.js');
}
