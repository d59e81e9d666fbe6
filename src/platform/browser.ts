import { requestAdapter, whyNoHardwareGpu } from './navigator-gpu.js';
import type { Platform, Thread } from './platform.js';

const loadGpuJs = (): Promise<typeof import('./gpu-js.js')> => import('./gpu-js.js');

function startThread(script: string, data: unknown, onError: (error: Error) => void): Thread {
  const url = URL.createObjectURL(
    new Blob([`${script};onmessage=({data})=>thread.run(data)`], { type: 'text/javascript' }),
  );
  const worker = new Worker(url);
  worker.onerror = (event): void => {
    event.preventDefault();
    // One that a content security policy keeps from starting has no message, and has taken no work.
    if (event.message) onError(new Error(event.message));
  };
  worker.postMessage(data);
  return {
    async stop(): Promise<void> {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
}

export const platform: Platform = {
  threads: globalThis.navigator?.hardwareConcurrency ?? 1,
  // Only a page that is cross-origin isolated may share memory.
  startThread: globalThis.crossOriginIsolated ? startThread : undefined,
  hasHardwareGpuJs: () => loadGpuJs().then(({ hasHardwareGpuJs }) => hasHardwareGpuJs()),
  openGpuJs: () => loadGpuJs().then(({ openGpuJs }) => openGpuJs()),
  memoryBytes: Number.POSITIVE_INFINITY,
  // Unlike a timer, a message is not delayed in a hidden tab.
  nextTask: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = (): void => resolve(port1.close());
      port2.postMessage(null);
    }),
  requestAdapter,
  whyNoHardwareGpu,
};
