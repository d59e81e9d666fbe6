import { Kernel } from './kernel.js';
import type { WorkerSetup } from './thread-pool.js';
import { Board } from './work-queue.js';

export function run({ module, memories, buffer, thread }: WorkerSetup): void {
  const kernels = memories.map((memory) => new Kernel(module, memory));
  const board = new Board(buffer);
  do board.work(kernels, thread);
  while (board.sleep());
}
