/** Compiles the pipelines that come on standard input. The driver reports on standard error, after a mark for each. */

import { writeSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { adapterOn } from '../../src/platform/dawn.js';
import { MARK } from './machine-code.js';
import type { Pipeline } from './recorder.js';

const COMPUTE_STAGE = 0x4;

const pipelines: Pipeline[] = JSON.parse(await text(process.stdin));
const adapter = await adapterOn({ name: 'hardware', flags: ['backend=vulkan'], env: {}, options: {} });
if (!adapter?.info.description.includes('radv')) throw new Error("Dawn did not find Mesa's driver for AMD.");
const device: GPUDevice = await adapter.requestDevice({ requiredFeatures: ['subgroups'] });
for (const { code, types } of pipelines) {
  writeSync(2, MARK);
  const entries = types.map((type, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type } }));
  const layout = device.createPipelineLayout({ bindGroupLayouts: [device.createBindGroupLayout({ entries })] });
  await device.createComputePipelineAsync({ layout, compute: { module: device.createShaderModule({ code }) } });
}
process.exit(0);
