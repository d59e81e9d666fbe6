/** Opens the back end that `planFor` chooses. Each is loaded on demand, from here or from open-for-work.ts. */

import type { Dataset } from '../data/dataset.js';
import { budgetOf } from '../data/memory.js';
import type { Scanner } from '../data/scanner.js';
import { HOST_SCANNER } from '../data/scanner.js';
import { ONE_PASS, wholeWork } from '../engine/outlook.js';
import { FaultTolerantSession } from '../engine/recovering-session.js';
import { type Execution, type ExecutionOptions, planFor } from '../engine/select.js';
import type { BackendName, Session, SessionRequest } from '../engine/session.js';
import type { Warning } from '../errors.js';
import type { ScanRequest } from './scanners.js';

/** The loader of each back end's module for one kind of work. The module's `open` readies the back end. */
export type Loaders<Unit, Request> = Record<
  BackendName,
  () => Promise<{ open(request: Request, device?: GPUDevice): Unit | Promise<Unit> }>
>;

export async function openOn<Unit, Request>(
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
