import { serve, type WorkerSetup } from '../work-queue.js';
import { SparseKernel } from './kernel.js';

export function run(setup: WorkerSetup): void {
  serve(setup, SparseKernel);
}
