/** WebGPU where the runtime has its own: a browser, Deno, or Electron's renderer. */
import { DeviceError, messageOf } from '../errors.js';
import { phrase, setting } from '../phrase.js';
import { isSoftware } from './platform.js';

/** Every adapter so far. Deno panics if one is collected while its device lives. */
const adapters: GPUAdapter[] = [];

export function hasNavigatorGpu(): boolean {
  return Boolean(globalThis.navigator?.gpu);
}

export async function requestAdapter(): Promise<GPUAdapter> {
  let fault = globalThis.isSecureContext === false ? 'WebGPU needs HTTPS or localhost.' : 'This browser has no WebGPU.';
  if (hasNavigatorGpu()) {
    try {
      const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
      if (adapter) return adapters[adapters.push(adapter) - 1];
      fault = 'navigator.gpu offers no WebGPU adapter.';
    } catch (cause) {
      fault = `navigator.gpu gave no WebGPU adapter (${messageOf(cause)}).`;
    }
  }
  throw new DeviceError('no-adapter', fault, phrase`Pass ${setting('backend', 'auto')}.`);
}

let verdict: Promise<string | null> | undefined;

export function whyNoHardwareGpu(): Promise<string | null> {
  verdict ??= requestAdapter().then(
    ({ info }) => (isSoftware(info) ? 'The WebGPU adapter runs in software.' : null),
    ({ fault }: DeviceError) => fault,
  );
  return verdict;
}
