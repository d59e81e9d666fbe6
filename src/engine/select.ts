/** The choice of back end, and the only module that loads one. */
import { platform } from '#platform';
import type { Dataset } from '../data/dataset.js';
import { budgetOf } from '../data/memory.js';
import { InputError, type Warning } from '../errors.js';
import type { BackendName, Session, SessionRequest, Tuning } from './passes.js';
import { type Plan, RecoveringSession } from './recovery.js';

/** Where and how passes run. */
export interface Place {
  backend: BackendName | 'auto';
  device?: GPUDevice;
  threads?: number;
  memoryLimit?: number | string;
  tuning?: Tuning;
}

/** Rows × features × clusters from which a fit on the CPU takes longer than a GPU takes to start. */
const GPU_WORTHWHILE = 2 ** 27;

/** Loads a data set for passes with up to so many clusters. What goes wrong and is mended is noted in `warnings`. */
export async function openSession(
  dataset: Dataset,
  clusters: number,
  place: Place,
  warnings: Warning[],
): Promise<Session> {
  const { backend, device, threads, memoryLimit, tuning = {} } = place;
  if (device && backend !== 'auto' && backend !== 'webgpu') {
    const message = `A device was given, but backend is '${backend}'. Leave one of the two out.`;
    throw new InputError('invalid-option', message);
  }
  const large = dataset.rows * dataset.features * clusters >= GPU_WORTHWHILE;
  const backends: BackendName[] = backend === 'auto' ? ['simd', 'reference'] : [backend];
  if (backend === 'auto' && (device || (large && (await platform.hasHardwareGpu())))) backends.unshift('webgpu');
  const plan: Plan = { backends, renewable: !device, open: (name, request) => open(name, request, device) };
  const session = new RecoveringSession(
    plan,
    { dataset, clusters, threads, budget: budgetOf(memoryLimit), tuning },
    warnings,
  );
  await session.attempt(async () => {});
  return session;
}

async function open(backend: BackendName, request: SessionRequest, device?: GPUDevice): Promise<Session> {
  if (backend === 'webgpu') return (await import('../backends/webgpu/session.js')).openWebGpu(request, device);
  if (backend === 'simd') return (await import('../backends/simd/session.js')).openSimd(request);
  return (await import('../backends/reference/session.js')).openReference(request);
}

/** Throws a `DeviceError` with the reason if the SIMD back end cannot run here. */
export async function checkSimd(): Promise<void> {
  await (await import('../backends/simd/session.js')).loadKernels();
}

/** The reference's formulas, for the little that is computed on the host a row at a time. */
export function hostParts(): Promise<typeof import('../backends/reference/tables.js')> {
  return import('../backends/reference/tables.js');
}
