export { type DistributedOptions, fit } from './coordinator/fit.js';
export { type FitWorker, startWorker, type WorkerOptions } from './worker/worker.js';
