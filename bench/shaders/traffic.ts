/**
 * Counts what a kernel loads and stores. Its first workgroup runs on a real adapter, on rows of zeros, with a counter
 * in each function that finds a value of a row.
 */

import { requestAdapter } from '../../src/platform/dawn.js';
import type { Dispatch } from './recorder.js';

export interface Traffic {
  /** The bytes of rows, planes and pools for each row of the slab. A cache may serve some of them. */
  bytes: number;
  /** Those of them that go to a plane of rows × clusters, or come from it. */
  planeBytes: number;
  /** How many clusters of the plane the first invocation touches. */
  clusters: number;
}

const VECTOR_BYTES = 16;
const MOST_CLUSTERS = 1024;
const [COMPUTE_STAGE, MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE] = [0x4, 0x1, 0x4, 0x8, 0x40, 0x80];

const COUNTERS = `
struct Counters { vectors: atomic<u32>, ofPlane: atomic<u32>, touched: array<atomic<u32>> }
@group(1) @binding(0) var<storage, read_write> counters: Counters;
var<private> invocation: u32;`;

/** What each function does first. */
const COUNTS: Record<string, string> = {
  main: 'invocation = index;',
  loadColumn: 'atomicAdd(&counters.vectors, 1u);',
  poolIndex: 'atomicAdd(&counters.vectors, 1u);',
  tileIndex: `atomicAdd(&counters.vectors, 1u); atomicAdd(&counters.ofPlane, 1u);
    if invocation == 0u { atomicStore(&counters.touched[cluster], 1u); }`,
};

function counting(code: string): string {
  const heads = new RegExp(`^fn (${Object.keys(COUNTS).join('|')})\\(.*\\{$`, 'gm');
  return code.replace(heads, (head, name) => `${head}\n${COUNTS[name]}`) + COUNTERS;
}

export async function openCounter(): Promise<(dispatch: Dispatch) => Promise<Traffic>> {
  const adapter = await requestAdapter();
  const { maxUniformBufferBindingSize, maxStorageBuffersPerShaderStage } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredLimits: { maxUniformBufferBindingSize, maxStorageBuffersPerShaderStage },
  });
  const create = (size: number, usage: number): GPUBuffer => device.createBuffer({ size, usage });
  const layoutOf = (types: GPUBufferBindingType[]): GPUBindGroupLayout =>
    device.createBindGroupLayout({
      entries: types.map((type, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type } })),
    });

  return async ({ pipeline: { code, types }, workgroups, header }) => {
    device.pushErrorScope('validation');
    const prototypeBytes = VECTOR_BYTES * Number(/const PROTOTYPE_VECTORS = (\d+)/.exec(code)?.[1]);
    // What lies past the end of a buffer is not touched, and reads as some value inside it.
    const buffers = types.map((_, at) => create(at === 2 ? prototypeBytes : 256, UNIFORM | STORAGE | COPY_DST));
    device.queue.writeBuffer(buffers[0], 0, header.slice());
    const counters = create(4 * (2 + MOST_CLUSTERS), STORAGE | COPY_SRC);
    const staging = create(counters.size, MAP_READ | COPY_DST);
    const layouts = [layoutOf(types), layoutOf(['storage'])];
    const pipeline = await device.createComputePipelineAsync({
      layout: device.createPipelineLayout({ bindGroupLayouts: layouts }),
      compute: { module: device.createShaderModule({ code: counting(code) }) },
    });
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    for (const [at, own] of [buffers, [counters]].entries()) {
      const entries = own.map((buffer, binding) => ({ binding, resource: { buffer } }));
      pass.setBindGroup(at, device.createBindGroup({ layout: layouts[at], entries }));
    }
    pass.dispatchWorkgroups(1);
    pass.end();
    encoder.copyBufferToBuffer(counters, 0, staging, 0, counters.size);
    device.queue.submit([encoder.finish()]);
    const error = await device.popErrorScope();
    if (error) throw new Error(error.message);
    await staging.mapAsync(MAP_READ);
    const [vectors, ofPlane, ...touched] = new Uint32Array(staging.getMappedRange());
    if (vectors === 0) throw new Error('A kernel that was to be counted has not run.');
    const [, blocks, ...groups] = new Uint32Array(header.slice().buffer);
    // Where the blocks do not divide evenly among the groups, the first workgroup has more than its share.
    const shared = groups.slice(0, 2).find((count) => count === workgroups.findLast((size) => size > 1)) ?? blocks;
    const share = blocks / shared / Math.ceil(blocks / shared);
    const rows = 4 * Number(/const LANES = (\d+)/.exec(code)?.[1]) * blocks;
    const scale = (VECTOR_BYTES * share * workgroups[0] * workgroups[1] * workgroups[2]) / rows;
    return { bytes: vectors * scale, planeBytes: ofPlane * scale, clusters: touched.filter(Boolean).length };
  };
}
