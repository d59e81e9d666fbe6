import { platform } from '#platform';
import { DeviceError } from '../../errors.js';
import { phrase, setting } from '../../phrase.js';
import type { Thread } from '../../platform/platform.js';
import { workerScript } from './compiled.generated.js';
import type { BlockBatch } from './kernel.js';
import { type Batch, type Runner, type WorkerSetup, WorkQueue } from './work-queue.js';

/**
 * How long the main thread spins for the others. They are at most one block behind, which is usually shorter than a
 * turn of the event loop.
 */
const SPIN_MS = 2;

/** Each thread's share of a batch: some tens of milliseconds, between two looks at the signal. */
export const BATCH_WORK = 2 ** 30;
/** The least work in a pass for which a thread repays its start. */
const THREAD_WORK = 2 ** 22;

export function threadsFor(work: number, most: number = platform.threads): number {
  return platform.startThread ? Math.max(1, Math.min(Math.floor(work / THREAD_WORK), most)) : 1;
}

/** The main thread and its workers. Nobody waits for a worker to start: it joins in when it is ready. */
export class ThreadPool<Own extends Batch = BlockBatch> {
  private readonly queue: WorkQueue<Own>;
  private readonly kernels: Runner<Own>[];
  private readonly workers: (Thread | undefined)[];
  private failure: Error | null = null;

  constructor(
    module: WebAssembly.Module,
    banks: readonly { memory: WebAssembly.Memory; kernel: Runner<Own> }[],
    readonly threads: number,
    script: string = workerScript,
  ) {
    const memories = banks.map((bank) => bank.memory);
    this.kernels = banks.map((bank) => bank.kernel);
    const buffer = threads > 1 ? new SharedArrayBuffer(WorkQueue.bytes) : new ArrayBuffer(WorkQueue.bytes);
    this.queue = new WorkQueue(buffer);
    this.workers = Array.from({ length: threads - 1 }, (_, index) => {
      const setup: WorkerSetup = { module, memories, buffer, thread: index + 1 };
      return platform.startThread?.(script, setup, (error) => {
        this.failure = error;
      });
    });
  }

  async run(batch: Own, blocks: number): Promise<void> {
    this.queue.post(batch, blocks);
    this.queue.work(this.kernels, 0);
    const patience = performance.now() + SPIN_MS;
    while (!this.queue.finished()) {
      if (performance.now() < patience) continue;
      await platform.nextTask();
      if (this.failure === null) continue;
      const fault = `A worker thread failed (${this.failure.message}).`;
      throw new DeviceError(
        'worker-failed',
        fault,
        phrase`Pass ${setting('threads', 1)} to work without them.`,
        this.failure,
      );
    }
  }

  async close(): Promise<void> {
    this.queue.close();
    await Promise.all(this.workers.map((worker) => worker?.stop()));
  }
}
