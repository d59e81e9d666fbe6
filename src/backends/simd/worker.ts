import { workerData } from 'node:worker_threads';
import { Board } from './board.js';
import type { WorkerSetup } from './crew.js';
import { Kernel } from './kernel.js';

const { module, memories, buffer, thread }: WorkerSetup = workerData;
const kernels: Kernel[] = memories.map((memory) => new Kernel(module, memory));
const board = new Board(buffer);
for (;;) {
  board.work(kernels, thread);
  board.sleep();
}
