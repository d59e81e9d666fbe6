import { Kernel } from './kernel.js';
import type { WorkerSetup } from './thread-pool.js';
import { WorkQueue } from './work-queue.js';

export function run({ module, memories, buffer, thread }: WorkerSetup): void {
  const kernels = memories.map((memory) => new Kernel(module, memory));
  const queue = new WorkQueue(buffer);
  do queue.work(kernels, thread);
  while (queue.sleep());
}
