import { DeviceError, messageOf } from '../../errors.js';
import { wasm } from './compiled.generated.js';

let compiled: WebAssembly.Module | undefined;

export async function loadKernels(): Promise<WebAssembly.Module> {
  compiled ??= await compileKernels(wasm);
  return compiled;
}

/** Compiles a module that is in base 64. */
export async function compileKernels(text: string): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0)));
  } catch (cause) {
    const fault = `WebAssembly SIMD is not available (${messageOf(cause)}).`;
    throw new DeviceError('no-simd', fault, "Use the 'reference' back end.", cause);
  }
}
