/** Opens a back end for sparse rows. */

import type { Dataset } from '../data/dataset.js';
import { budgetOf } from '../data/memory.js';
import { readerOf } from '../data/sparse/walk.js';
import { ONE_PASS, wholeWork } from '../engine/outlook.js';
import { type ExecutionOptions, planFor } from '../engine/select.js';
import type { SparseBackend, SparseRequest } from '../engine/sparse.js';
import { SparseSession } from '../engine/sparse-session.js';
import type { Warning } from '../errors.js';
import { type Loaders, openOn } from './open.js';
import { lacking } from './open-for-work.js';

const LOADERS: Loaders<SparseBackend, SparseRequest> = {
  webgpu: () => import('./webgpu/sparse/backend.js'),
  gpujs: () => lacking('sparse rows'),
  simd: () => import('./simd/sparse/backend.js'),
  reference: () => import('./reference/sparse.js'),
};

/** Loads sparse rows for passes with up to so many clusters. */
export async function openSparseSession(
  dataset: Dataset,
  clusters: number,
  options: ExecutionOptions,
  warnings: Warning[],
): Promise<SparseSession> {
  const { device, threads, memoryLimit, tuning = {}, outlook: { passes } = ONE_PASS } = options;
  const { rows, data } = readerOf(dataset).matrix;
  const plan = await planFor(options, passes * wholeWork({ rows, features: data.length / rows }, clusters));
  const backends = plan.backends.filter((backend) => backend !== 'gpujs' || options.backend === backend);
  const session = new SparseSession(
    { ...plan, backends, open: (backend, request) => openOn(LOADERS, backend, request, device) },
    { dataset, clusters, threads, budget: budgetOf(memoryLimit), tuning },
    warnings,
  );
  await session.attempt(async () => {});
  return session;
}
