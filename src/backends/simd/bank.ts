import { Kernel } from './kernel.js';
import { takeMemory } from './memory.js';

/** The address of the first row. Address 0 stands for "none". */
export const ROWS_ADDRESS = 64;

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
