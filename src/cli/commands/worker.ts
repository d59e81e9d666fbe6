import type { Command } from 'commander';
import { WORKER_WAIT } from '../../distributed/options.js';
import type { WorkerOptions } from '../../distributed/worker/worker.js';
import { RUN_OPTIONS } from '../../model/options.js';
import { addOptionFlags } from '../flags.js';
import { printLog } from '../output/format.js';
import { onShutdown } from '../shutdown.js';

export function addWorker(program: Command): void {
  const command = program
    .command('worker')
    .description('hold shards, and run the passes of distributed fits')
    .requiredOption('--redis <url>', 'as in redis://host:6379; a password may be in REDIS_PASSWORD')
    .requiredOption('--data <folder>', 'where the shards are; nothing outside it is read or written')
    .action(async (options: WorkerOptions): Promise<void> => {
      const { startWorker } = await import('../../distributed/worker/worker.js');
      const worker = await startWorker({ ...options, onLog: printLog });
      onShutdown(worker.close);
      await worker.closed;
    });
  const { backend, threads, memoryLimit } = RUN_OPTIONS;
  addOptionFlags(command, { backend, threads, memoryLimit, wait: WORKER_WAIT });
}
