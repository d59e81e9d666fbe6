/** Checks the buffers that a caller hands over. */

import { InputError } from '../../errors.js';
import { show } from '../../text.js';
import { type Gpu, STORAGE } from './gpu.js';

/** Refuses a buffer in which this device's shaders cannot use `bytes` of `contents`. `name` begins the message. */
export async function checkBuffer(
  gpu: Gpu,
  given: unknown,
  name: string,
  bytes: number,
  contents: string,
): Promise<void> {
  const buffer = given as GPUBuffer;
  const refuse = (fault: string): never => {
    throw new InputError('invalid-buffer', `${name} ${fault}`);
  };
  if (typeof buffer?.mapAsync !== 'function') refuse(`is ${show(given)}. Pass a GPUBuffer.`);
  if (!(buffer.usage & STORAGE)) refuse('lacks the usage STORAGE. Create it with GPUBufferUsage.STORAGE.');
  if (buffer.size < bytes) refuse(`is too short: it has ${buffer.size} bytes, and ${contents} take ${bytes}.`);
  if ((buffer.mapState ?? 'unmapped') !== 'unmapped') refuse('is still mapped. Call its unmap() first.');
  if (bytes === 0) return;
  await gpu
    .checked((device) => {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setBindGroup(0, gpu.bind(['storage'], [{ buffer, size: 4 }]));
      pass.end();
      device.queue.submit([encoder.finish()]);
    })
    .catch((error) =>
      error.code === 'gpu-error' ? refuse('has been destroyed, or belongs to another device.') : Promise.reject(error),
    );
}
