import type { GpuJs } from './gpu-js-types.js';

/** What differs between Node and a browser. Each bundle resolves `#platform` to one implementation. */
export interface Platform {
  /** Threads that can share memory, this one included. */
  threads: number;
  /** Starts a thread, where threads can share memory. The script's `thread.run` is called with the data. */
  startThread?(script: string, data: unknown, onError: (error: Error) => void): Thread;
  /** Resolves after pending timers and events have run. */
  nextTask(): Promise<void>;
  /** The best adapter there is, in software if need be. Throws a `DeviceError` that says why there is none. */
  requestAdapter(): Promise<GPUAdapter>;
  /** Why WebGPU has no hardware adapter, as a sentence, or null if it has one. It never prints and never throws. */
  whyNoHardwareGpu(): Promise<string | null>;
  /** Whether gpu.js is there, and has WebGL2 in hardware. Never throws. */
  hasHardwareGpuJs(): Promise<boolean>;
  /** Throws a `DeviceError` that says why it cannot. */
  openGpuJs(): Promise<GpuJs>;
  /** The memory that a fit may use, if it is given no limit. */
  memoryBytes: number;
  /** Opens a temporary file. It and the next two are absent where there are no files. */
  openTempFile?(): TempFile;
  readWhole?(path: string): Promise<string | null>;
  writeWhole?(path: string, pieces: Pieces): Promise<void>;
}

export type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

export interface TempFile {
  write(bytes: Uint8Array, position: number): Promise<void>;
  read(into: Uint8Array, position: number): Promise<void>;
  close(): void;
}

export interface Thread {
  stop(): Promise<unknown>;
}

export type AdapterInfo = Pick<
  GPUAdapterInfo,
  'vendor' | 'architecture' | 'device' | 'description' | 'isFallbackAdapter'
>;

/** Whether an adapter runs on the CPU. llvmpipe does not call itself a fallback adapter, so the names count too. */
export function isSoftware(info: AdapterInfo): boolean {
  const names = `${info.vendor} ${info.architecture} ${info.device} ${info.description}`;
  return info.isFallbackAdapter || isSoftwareName(names);
}

export function isSoftwareName(name: string): boolean {
  return /llvmpipe|lavapipe|softpipe|swiftshader|software|basic.render|\bwarp\b/i.test(name);
}
