import { availableParallelism, totalmem } from 'node:os';
import { Worker } from 'node:worker_threads';
import { DeviceError } from '../errors.js';
import { openTempFile, readWhole, writeWhole } from './files.js';
import * as own from './navigator-gpu.js';
import type { Platform, Thread } from './platform.js';

/** The runtime's own WebGPU if it has one, as Deno does, and otherwise Dawn. */
async function webGpu(): Promise<Pick<Platform, 'requestAdapter' | 'whyNoHardwareGpu'>> {
  return own.hasNavigatorGpu() ? own : import('./dawn.js');
}

export const platform: Platform = {
  threads: availableParallelism(),
  memoryBytes: Math.min(totalmem(), process.constrainedMemory() || totalmem()),
  openTempFile,
  readWhole,
  writeWhole,
  startThread(script: string, data: unknown, onError: (error: Error) => void): Thread {
    // The caller's flags, such as a loader or --input-type, are not for this script.
    const worker = new Worker(`${script};thread.run(require('node:worker_threads').workerData)`, {
      eval: true,
      workerData: data,
      execArgv: [],
    }).on('error', onError);
    // A pass keeps the process alive by itself, so loaded rows that are never closed need not.
    worker.unref();
    return { stop: () => worker.terminate() };
  },
  nextTask: () => new Promise((resolve) => setImmediate(resolve)),
  requestAdapter: async () => (await webGpu()).requestAdapter(),
  whyNoHardwareGpu: async () => (await webGpu()).whyNoHardwareGpu(),
  hasHardwareGpuJs: async () => false,
  openGpuJs: () =>
    Promise.reject(new DeviceError('no-webgl', 'gpujs runs in browsers only.', "Use 'webgpu' or 'simd'.")),
};
