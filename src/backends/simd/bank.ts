import { Kernel } from './kernel.js';
import { ROWS_ADDRESS, takeMemory } from './memory.js';

/** A memory, and the main thread's instance on it. */
export interface MemoryBank {
  memory: WebAssembly.Memory;
  kernel: Kernel;
  /** The first address after the rows. */
  free: number;
}

export function createBank(module: WebAssembly.Module): MemoryBank {
  const memory = takeMemory();
  return { memory, kernel: new Kernel(module, memory), free: ROWS_ADDRESS };
}
