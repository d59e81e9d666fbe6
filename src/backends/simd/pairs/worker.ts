import { serve, type WorkerSetup } from '../work-queue.js';
import { PairKernel } from './kernel.js';

export function run(setup: WorkerSetup): void {
  serve(setup, PairKernel);
}
