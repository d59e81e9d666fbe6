/** Labels and memberships that end in a caller's buffers. */

import type { BufferAssignment, Prototypes } from '../../engine/passes.js';
import { InputError } from '../../errors.js';
import { FLOAT_BYTES } from '../layout.js';
import { createAssignment } from './assign.js';
import { compose } from './compose.js';
import { acquireGpu, type Buffers, STORAGE, UNIFORM, withBuffers } from './gpu.js';
import { BINDING_ALIGNMENT } from './limits.js';
import type { Kernel, PassSetup } from './pass.js';
import { Queue } from './queue.js';
import { checkBuffer } from './user-buffers.js';

/** The values that one dispatch copies, and its invocations in a workgroup. */
const COPIED = 2 ** 20;
const COPY_LANES = 64;
/** The memberships of a row that one invocation exports: a cache line. */
const RUN = 16;

/** Refuses buffers that cannot take the results of so many rows and clusters. */
export async function checkOutputs(
  device: GPUDevice,
  { labels, memberships }: BufferAssignment,
  rows: number,
  clusters: number,
): Promise<void> {
  const gpu = await acquireGpu(device);
  if (labels === memberships)
    throw new InputError('invalid-buffer', 'The labels and the memberships need a buffer each.');
  if (labels) await checkBuffer(gpu, labels, 'The buffer for the labels', 4 * rows, `${rows} i32 labels`);
  const shares = `${rows} × ${clusters} f32 memberships`;
  if (memberships) await checkBuffer(gpu, memberships, 'The buffer for the memberships', 4 * rows * clusters, shares);
}

/** The `assign` pass with no readback. */
export async function assignToBuffers(
  setup: PassSetup,
  buffers: Buffers,
  prototypes: Prototypes,
  { labels, memberships, outlierThreshold }: BufferAssignment,
): Promise<void> {
  const { gpu, queue, shape } = setup;
  const threshold = await gpu.checked(() => buffers.holding(Float32Array.of(outlierThreshold || -1, 0, 0, 0), UNIFORM));
  const exporter = (buffer: object | undefined, isMemberships: boolean): Kernel[] => {
    const rowBytes = (isMemberships ? shape.clusters : 1) * FLOAT_BYTES;
    const kernel: Kernel = {
      files: [isMemberships ? 'export-memberships' : 'export-labels'],
      constants: { RUN, ALIGNED: BINDING_ALIGNMENT / FLOAT_BYTES },
      workgroups: (slab) => [slab.blocks, Math.ceil(rowBytes / FLOAT_BYTES / RUN)],
      extra: {
        types: ['storage', 'uniform'],
        of({ first, rows }): GPUBufferBinding[] {
          const offset = first * rowBytes - ((first * rowBytes) % BINDING_ALIGNMENT);
          return [
            { buffer: buffer as GPUBuffer, offset, size: (first + rows) * rowBytes - offset },
            { buffer: threshold },
          ];
        },
      },
    };
    return buffer ? [kernel] : [];
  };
  const after = [...exporter(labels, false), ...exporter(memberships, true)];
  const [pass, enqueue] = await createAssignment(setup, buffers, prototypes, after);
  for await (const slab of pass.eachSlab()) await enqueue(slab);
  await queue.flush();
}

/** Writes results that the host holds to a buffer, which need not have the usage `COPY_DST`. */
export async function copyToBuffer(
  device: GPUDevice,
  values: Int32Array | Float32Array,
  target: object,
): Promise<void> {
  const gpu = await acquireGpu(device);
  const queue = new Queue(gpu, async () => {});
  const types: GPUBufferBindingType[] = ['read-only-storage', 'storage'];
  const pipeline = await gpu.pipeline(await compose(['copy'], { LANES: COPY_LANES }), types);
  for (let first = 0; first < values.length; first += COPIED) {
    await withBuffers(gpu, async (buffers) => {
      const part = values.slice(first, first + COPIED);
      const output = { buffer: target as GPUBuffer, offset: first * FLOAT_BYTES, size: part.byteLength };
      const bindings = await gpu.checked(() => gpu.bind(types, [{ buffer: buffers.holding(part, STORAGE) }, output]));
      await queue.add([{ pipeline, bindings, workgroups: [Math.ceil(part.length / COPY_LANES)] }], 0);
      await queue.flush();
    });
  }
}
