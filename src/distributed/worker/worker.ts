/** A worker's life: it checks Redis, beats, takes jobs, and ends when it is closed or Redis fails for good. */
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { ExecutionOptions } from '../../engine/select.js';
import { messageOf, optionError } from '../../errors.js';
import { RUN_OPTIONS, type RunOptions } from '../../model/options.js';
import { type OptionSpecs, resolveOptions } from '../../option-spec.js';
import { ON_LOG, REDIS, TEXT, WORKER_WAIT } from '../options.js';
import { openBroker, queueOf } from '../transport/broker.js';
import { pack } from '../transport/jobs.js';
import { Outage } from '../transport/redis-errors.js';
import { Folder } from './folder.js';
import type { Beat } from './heartbeat.js';
import { JobRunner } from './job-runner.js';

/** The options of `startWorker`. */
export interface WorkerOptions extends Pick<RunOptions, 'backend' | 'threads' | 'memoryLimit'> {
  /** The URL of Redis. */
  redis: string;
  /** The folder with the shards. Nothing outside it is read or written. */
  data: string;
  /** Seconds to wait for Redis. Default: none at the start, and 600 later. */
  wait?: number;
  /** Gets a line for each shard that is read, and for each fault. */
  onLog?: (line: string) => void;
}

/** A running worker, which serves distributed fits until it is closed. */
export interface FitWorker {
  /** Stops the worker. Its shards move to the others. */
  close(): Promise<void>;
  /** Resolves once the worker is closed, and rejects with the reason if a fault of Redis has ended it. */
  closed: Promise<void>;
}

const { backend, threads, memoryLimit } = RUN_OPTIONS;
export const WORKER_OPTIONS: OptionSpecs<WorkerOptions> = {
  redis: REDIS,
  data: { help: 'the folder with the shards', ...TEXT },
  backend,
  threads,
  memoryLimit,
  wait: WORKER_WAIT,
  onLog: ON_LOG,
};

const WAIT_SECONDS = 600;
const ORPHAN_CHECK_MS = 4000;

/** A promise, with the functions that settle it. */
function deferred(): { promise: Promise<void>; resolve(): void; reject(error: unknown): void } {
  const ends = { resolve(): void {}, reject(_error: unknown): void {} };
  return Object.assign(ends, {
    promise: new Promise<void>((resolve, reject) => Object.assign(ends, { resolve, reject })),
  });
}

/** Starts a worker of distributed fits. It resolves once the worker listens for jobs. */
export async function startWorker(options: WorkerOptions): Promise<FitWorker> {
  const {
    redis,
    data,
    wait,
    onLog = () => {},
    ...execution
  } = resolveOptions<WorkerOptions & ExecutionOptions>('startWorker', WORKER_OPTIONS, options);
  if (!redis || !data) throw optionError(redis ? 'data' : 'redis', undefined, 'is missing. A worker needs it.');
  const folder = await Folder.open(data);
  const broker = await openBroker(redis, 1000 * (wait ?? 0), onLog);
  const id = randomUUID();
  const { endpoint } = broker;
  const runner = new JobRunner(id, broker, folder, execution, onLog);
  const ending = deferred();
  const echoed = deferred();
  broker.onFailure = ending.reject;

  // A message to itself tries all that a job needs of Redis.
  let hasEchoed = false;
  echoed.promise.then(() => {
    hasEchoed = true;
  });
  broker.listen(queueOf.worker(id), (envelope) =>
    envelope?.fit === id
      ? echoed.resolve()
      : runner.answer(envelope).catch((error) => onLog(`A job failed: ${messageOf(error)}`)),
  );
  const outage = new Outage(endpoint.address, 1000 * (wait ?? WAIT_SECONDS), onLog);
  const heart = new Worker(createRequire(import.meta.url).resolve('#heartbeat'), {
    workerData: { endpoint, worker: id },
    execArgv: [],
  });
  heart.on('error', ending.reject).on('message', ({ fault, time }: Beat) => {
    try {
      outage.note(fault, time);
      if (fault) return;
      if (!hasEchoed) broker.send(queueOf.worker(id), pack(id, { call: 0 }));
    } catch (error) {
      ending.reject(error);
    }
  });
  const timer = setInterval(() => runner.releaseOrphans(), ORPHAN_CHECK_MS);

  const closed = ending.promise.finally(async () => {
    clearInterval(timer);
    await heart.terminate();
    await broker.presence.leave(id, await ending.promise.then(() => undefined, messageOf));
    await broker.close(queueOf.worker(id));
    await runner.close();
  });
  await Promise.race([closed, echoed.promise]);
  closed.catch(() => onLog('The worker has ended, since it cannot use Redis'));
  onLog(`Ready on ${endpoint.address}, for the files in ${folder.root}`);
  return {
    closed,
    close(): Promise<void> {
      ending.resolve();
      return closed.catch(() => {});
    },
  };
}
