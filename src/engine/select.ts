/** The choice of back end, and the only module that loads one. */
import { platform } from '#platform';
import { DeviceError, InputError, type Warning } from '../errors.js';
import type { BackendName, Session, SessionRequest } from './passes.js';

export interface BackendChoice {
  backend: BackendName | 'auto';
  device?: GPUDevice;
}

/** Rows × features × clusters from which a fit on the CPU takes longer than a GPU takes to start. */
const GPU_WORTHWHILE = 2 ** 27;

export async function openSession(
  request: SessionRequest,
  { backend, device }: BackendChoice,
  warnings: Warning[],
): Promise<Session> {
  if (device && backend !== 'auto' && backend !== 'webgpu') {
    const message = `A device was given, but backend is '${backend}'. Leave one of the two out.`;
    throw new InputError('invalid-option', message);
  }
  if (device || backend !== 'auto') return open(backend === 'auto' ? 'webgpu' : backend, request, device);
  const { dataset, clusters } = request;
  const large = dataset.rows * dataset.features * clusters >= GPU_WORTHWHILE;
  const fastest: BackendName[] = large && (await platform.hasHardwareGpu()) ? ['webgpu', 'simd'] : ['simd'];
  for (const name of fastest) {
    try {
      return await open(name, request);
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
      warnings.push({ code: 'backend-unavailable', message: `The ${name} back end was passed over. ${error.message}` });
    }
  }
  return open('reference', request);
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
