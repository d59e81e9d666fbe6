import { DeviceError, messageOf } from '../../errors.js';

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;

/**
 * The collector does not count shared memory, so it is in no hurry to free it, and a loop of fits would pile it up.
 * Until it does, the next fit uses the same memory again.
 */
const released: WeakRef<WebAssembly.Memory>[] = [];

export function takeMemory(): WebAssembly.Memory {
  while (released.length > 0) {
    const memory = released.pop()?.deref();
    if (memory) return memory;
  }
  return allocating(() => new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true }));
}

export function releaseMemory(memory: WebAssembly.Memory): void {
  released.push(new WeakRef(memory));
}

export function reserve(memory: WebAssembly.Memory, bytes: number): void {
  const missing = Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES);
  if (missing > 0) allocating(() => memory.grow(missing));
}

function allocating<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (cause) {
    const fault = `WebAssembly ran out of memory (${messageOf(cause)}).`;
    throw new DeviceError('out-of-memory', fault, "Use the 'reference' back end, which copies no data.", cause);
  }
}

/** Rounds a size up to whole cache lines, so that no two threads write to one. */
export function aligned(bytes: number): number {
  return Math.ceil(bytes / 64) * 64;
}

/** The address of the first row. Address 0 stands for "none". */
export const ROWS_ADDRESS = 64;
