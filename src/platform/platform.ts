/** What differs between Node and a browser. Each bundle resolves `#platform` to one implementation. */
export interface Platform {
  /** Threads that can share memory, this one included. */
  threads: number;
  startThread(script: string, data: unknown, onError: (error: Error) => void): Thread;
  /** Resolves after pending timers and events have run. */
  nextTask(): Promise<void>;
  /** The best adapter there is, in software if need be. Throws a `DeviceError` that says why there is none. */
  requestAdapter(): Promise<GPUAdapter>;
  /** Never prints and never throws. */
  hasHardwareGpu(): Promise<boolean>;
}

export interface Thread {
  stop(): Promise<unknown>;
}

export type AdapterInfo = Pick<
  GPUAdapterInfo,
  'vendor' | 'architecture' | 'device' | 'description' | 'isFallbackAdapter'
>;

/** llvmpipe does not call itself a fallback adapter, so the names count too. */
export function isSoftware(info: AdapterInfo): boolean {
  const names = `${info.vendor} ${info.architecture} ${info.device} ${info.description}`;
  return info.isFallbackAdapter || /llvmpipe|lavapipe|softpipe|swiftshader|basic.render|\bwarp\b/i.test(names);
}
