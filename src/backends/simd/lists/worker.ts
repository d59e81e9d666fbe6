import { serve, type WorkerSetup } from '../work-queue.js';
import { ListKernel } from './kernel.js';

export function run(setup: WorkerSetup): void {
  serve(setup, ListKernel);
}
