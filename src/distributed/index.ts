export { type DistributedOptions, fit } from './fit.js';
export { type FitWorker, startWorker, type WorkerOptions } from './worker.js';
