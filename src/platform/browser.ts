import { DeviceError } from '../errors.js';
import { isSoftware, type Platform } from './platform.js';

async function requestAdapter(): Promise<GPUAdapter> {
  const adapter = await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (adapter) return adapter;
  throw new DeviceError('no-adapter', 'This browser offers no WebGPU adapter.', "Use backend: 'auto'.");
}

export const platform: Platform = {
  threads: 1,
  memoryBytes: Number.POSITIVE_INFINITY,
  // Unlike a timer, a message is not delayed in a hidden tab.
  nextTask: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = (): void => resolve(port1.close());
      port2.postMessage(null);
    }),
  requestAdapter,
  hasHardwareGpu: () =>
    requestAdapter().then(
      (adapter) => !isSoftware(adapter.info),
      () => false,
    ),
};
