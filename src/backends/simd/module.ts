import { DeviceError, messageOf } from '../../errors.js';
import { wasm } from './compiled.generated.js';

let compiled: WebAssembly.Module | undefined;

export async function loadKernels(): Promise<WebAssembly.Module> {
  try {
    compiled ??= await WebAssembly.compile(Uint8Array.from(atob(wasm), (byte) => byte.charCodeAt(0)));
    return compiled;
  } catch (cause) {
    const fault = `WebAssembly SIMD is not available (${messageOf(cause)}).`;
    throw new DeviceError('no-simd', fault, "Use the 'reference' back end.", cause);
  }
}
