import { Board } from './board.js';
import type { WorkerSetup } from './crew.js';
import { Kernel } from './kernel.js';

export function run({ module, memories, buffer, thread }: WorkerSetup): void {
  const kernels = memories.map((memory) => new Kernel(module, memory));
  const board = new Board(buffer);
  do board.work(kernels, thread);
  while (board.sleep());
}
