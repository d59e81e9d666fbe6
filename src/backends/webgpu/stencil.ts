import type { MultiplierRequest } from '../../engine/kernel-product.js';
import { F32_EPSILON } from '../../engine/session.js';
import { REACH, STRAY_REACH, type StencilBackend } from '../../engine/stencil.js';
import { FLOAT_BYTES } from '../layout.js';
import { compose } from './compose.js';
import { acquireGpu, COPY_SRC, STORAGE, UNIFORM, withBuffers } from './gpu.js';
import { requireBinding } from './limits.js';
import { profileOf } from './profiles.js';
import { Queue } from './queue.js';

const TYPES: readonly GPUBufferBindingType[] = ['uniform', 'read-only-storage', 'read-only-storage', 'storage'];

export async function open({ checkCancelled, tuning }: MultiplierRequest, device?: GPUDevice): Promise<StencilBackend> {
  const gpu = await acquireGpu(device);
  const { lanes } = profileOf(gpu, tuning);
  const queue = new Queue(gpu, checkCancelled, tuning);
  let packed = new Float32Array(0);
  return {
    backend: 'webgpu',
    epsilon: F32_EPSILON,
    async smooth({ guide, values, margin, offsets, rank, reach }, into) {
      const planes = [...guide, ...values];
      const cells = into[0].length;
      const length = cells + 2 * margin;
      requireBinding(gpu, planes.length * length * FLOAT_BYTES, 'The slices of a picture');
      if (packed.length !== planes.length * length) packed = new Float32Array(planes.length * length);
      for (const [at, plane] of planes.entries()) packed.set(plane, at * length);
      const sizes = {
        LANES: lanes,
        GUIDES: guide.length,
        VALUES: values.length,
        NEIGHBOURS: offsets.length,
        RANK: rank,
      };
      const source = await compose(['stencil'], {
        ...sizes,
        STRAY_REACH,
        LEAST_REACH: REACH.least,
        MOST_REACH: REACH.most,
      });
      const pipeline = await gpu.pipeline(source, TYPES);
      const header = Uint32Array.of(cells, margin, 0, 0);
      new Float32Array(header.buffer)[2] = reach;
      const bytes = values.length * cells * FLOAT_BYTES;
      await withBuffers(gpu, async (buffers) => {
        const [bindings, smoothed] = await gpu.checked(() => {
          const own = [
            buffers.holding(header, UNIFORM),
            buffers.holding(Int32Array.from(offsets), STORAGE),
            buffers.holding(packed, STORAGE),
            buffers.create(bytes, STORAGE | COPY_SRC),
          ];
          return [
            gpu.bind(
              TYPES,
              own.map((buffer) => ({ buffer })),
            ),
            own[3],
          ] as const;
        });
        await queue.add(
          [{ pipeline, bindings, workgroups: [Math.ceil(cells / lanes)] }],
          cells * offsets.length * (planes.length + rank),
        );
        await queue.read([[smoothed, bytes]], (all) => {
          for (const [at, plane] of into.entries()) plane.set(new Float32Array(all, at * cells * FLOAT_BYTES, cells));
        });
      });
    },
    close: async (): Promise<void> => {},
  };
}
