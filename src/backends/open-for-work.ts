/** Opens the back ends whose passes take their operands from the host. */

import { budgetOf } from '../data/memory.js';
import type { ExpansionBackend } from '../engine/expansion.js';
import type { GraphBackend } from '../engine/graph.js';
import type { MultiplierRequest } from '../engine/kernel-product.js';
import { ONE_PASS } from '../engine/outlook.js';
import type { PairBackend } from '../engine/pairs.js';
import { FaultTolerant } from '../engine/recovery.js';
import { type ExecutionOptions, planFor } from '../engine/select.js';
import type { BackendName } from '../engine/session.js';
import type { StencilBackend } from '../engine/stencil.js';
import { DeviceError, type Warning } from '../errors.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import { type Loaders, openOn } from './open.js';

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

/** What a loader gives for a pass that `gpujs` does not have. */
export function lacking(part: string): Promise<never> {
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
