import { Kernel } from './kernel.js';
import { serve, type WorkerSetup } from './work-queue.js';

export function run(setup: WorkerSetup): void {
  serve(setup, Kernel);
}
