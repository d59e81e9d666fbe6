import type { MultiplierRequest } from '../../engine/kernel-product.js';
import { F32_EPSILON } from '../../engine/session.js';
import { REACH, STRAY_REACH, type StencilBackend } from '../../engine/stencil.js';
import { FLOAT_BYTES } from '../layout.js';
import { createBank } from './bank.js';
import { aligned, releaseMemory, reserve } from './memory.js';
import { loadKernels } from './module.js';
import { ThreadPool, threadsFor } from './thread-pool.js';

/** The bytes of the cells that a thread takes at once. */
const BLOCK_BYTES = 2 ** 14;
const VECTOR_BYTES = 16;

export async function open({ work, threads }: MultiplierRequest): Promise<StencilBackend> {
  const module = await loadKernels();
  const bank = createBank(module);
  const { memory } = bank;
  const pool = new ThreadPool(module, [bank], threadsFor(work, threads));
  return {
    backend: 'simd',
    epsilon: F32_EPSILON,
    async smooth({ guide, values, margin, offsets, rank, reach }, into) {
      const cells = into[0].length;
      const stride = aligned((cells + 2 * margin) * FLOAT_BYTES + VECTOR_BYTES);
      const scratchBytes = aligned((offsets.length + rank) * VECTOR_BYTES);
      const scratch = bank.free + aligned(offsets.length * FLOAT_BYTES);
      const planes = scratch + pool.threads * scratchBytes;
      const results = guide.length + values.length;
      reserve(memory, planes + (results + values.length) * stride);
      new Int32Array(memory.buffer, bank.free).set(offsets.map((step) => step * FLOAT_BYTES));
      for (const [at, plane] of [...guide, ...values].entries())
        new Float32Array(memory.buffer, planes + at * stride).set(plane);
      const first = planes + margin * FLOAT_BYTES;
      await pool.run(
        {
          pass: 'stencil',
          bank: 0,
          blockBytes: BLOCK_BYTES,
          scratchBytes,
          layout: [stride, guide.length, values.length, bank.free, offsets.length, rank],
          reaches: [Math.max(reach, REACH.least), REACH.most, STRAY_REACH],
          addresses: { first, end: first + cells * FLOAT_BYTES, scratch },
        },
        Math.ceil((cells * FLOAT_BYTES) / BLOCK_BYTES),
      );
      for (const [at, plane] of into.entries())
        plane.set(new Float32Array(memory.buffer, first + (results + at) * stride, cells));
    },
    async close(): Promise<void> {
      await pool.close();
      releaseMemory(memory);
    },
  };
}
