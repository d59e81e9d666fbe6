import { randomUUID } from 'node:crypto';
import { platform } from '#platform';
import { bytesOf } from '../data/memory.js';
import type { ExecutionOptions } from '../engine/select.js';
import { DeviceError, InputError, messageOf, optionError, toPortable } from '../errors.js';
import { RUN_OPTIONS, type RunOptions } from '../model/options.js';
import { type OptionSpecs, resolveOptions } from '../option-spec.js';
import { phrase } from '../phrase.js';
import { createCancellationCheck } from '../platform/cancellation.js';
import { count } from '../text.js';
import { type Broker, openBroker, POOL, queueOf, withTimeout } from './broker.js';
import { Folder } from './folder.js';
import { addressOf, type Envelope, type Job, pack, type Reply, readJob, type ShardRequest } from './jobs.js';
import { LOCK_MS, REDIS, TEXT } from './options.js';
import { Shard, type ShardTask } from './shard.js';

export interface WorkerOptions extends Pick<RunOptions, 'backend' | 'threads' | 'memoryLimit'> {
  /** The URL of Redis. */
  redis: string;
  /** The folder with the shards. Nothing outside it is read or written. */
  data: string;
  /** Gets a line for each shard that is read, and for each fault. */
  onLog?: (line: string) => void;
}

export interface FitWorker {
  /** Stops the worker. Its shards move to the others. */
  close(): Promise<void>;
}

const { backend, threads, memoryLimit } = RUN_OPTIONS;
const WORKER_OPTIONS: OptionSpecs<WorkerOptions> = {
  redis: REDIS,
  data: { help: 'the folder with the shards', ...TEXT },
  backend,
  threads,
  memoryLimit,
  onLog: {
    help: 'gets each line of the log',
    expects: 'a function',
    accepts: (value) => typeof value === 'function',
    kind: 'object',
  },
};

/** Jobs are taken at once, so that a coordinator can tell a busy worker from one that hangs. */
const MOST_JOBS = 64;
/** The memory of a shard once the worker's limit is used up. The rest of it lies on disk. */
const LEAST_BYTES = 2 ** 22;
/** How many shards have threads of their own. */
const THREADED_SHARDS = 32;
const ORPHAN_CHECK_MS = 15000;

/** What a worker holds for a fit. Its jobs run one after the other. */
interface FitState {
  shards: Map<string, Shard>;
  turn: Promise<unknown>;
  ending: AbortController;
  /** Whether its coordinator was gone at the last look. */
  orphaned: boolean;
}

/** Starts a worker of distributed fits. It resolves once the worker listens for jobs. */
export async function startWorker(options: WorkerOptions): Promise<FitWorker> {
  const {
    redis,
    data,
    onLog = () => {},
    ...execution
  } = resolveOptions<WorkerOptions & ExecutionOptions>('startWorker', WORKER_OPTIONS, options);
  if (!redis || !data) throw optionError(redis ? 'data' : 'redis', undefined, 'is missing. A worker needs it.');
  const folder = await Folder.open(data);
  const worker = new JobRunner(await openBroker(redis), folder, execution, onLog);
  await worker.start();
  return { close: () => worker.close() };
}

class JobRunner {
  private readonly id: string = randomUUID();
  private readonly fits: Map<string, FitState> = new Map();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly broker: Broker,
    private readonly folder: Folder,
    private readonly execution: ExecutionOptions,
    private readonly log: (line: string) => void,
  ) {}

  async start(): Promise<void> {
    const { broker, id } = this;
    await broker
      .listen(queueOf.worker(id), ({ data }) => this.answer(data), {
        concurrency: MOST_JOBS,
        lockDuration: LOCK_MS,
        skipStalledCheck: true,
      })
      .waitUntilReady();
    await broker.listen(POOL, async () => {}, { name: id, skipStalledCheck: true }).waitUntilReady();
    this.timer = setInterval(() => this.releaseOrphans(), ORPHAN_CHECK_MS);
    this.log(`Ready on ${broker.address}, for the files in ${this.folder.root}`);
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.broker.close(queueOf.worker(this.id));
    for (const fit of this.fits.keys()) await this.release(fit);
  }

  private async answer(envelope: Envelope): Promise<void> {
    const { fit, call } = addressOf(envelope);
    const state = this.fits.get(fit) ?? {
      shards: new Map(),
      turn: Promise.resolve(),
      ending: new AbortController(),
      orphaned: false,
    };
    this.fits.set(fit, state);
    let reply: Reply;
    try {
      const job = readJob(envelope);
      if (job.task.name === 'release') return await this.release(fit);
      const running = state.turn.then(() => this.run(job, state));
      state.turn = running.catch(() => {});
      reply = { call, results: await running };
    } catch (error) {
      if (state.ending.signal.aborted) return;
      const known = error instanceof InputError || error instanceof DeviceError;
      const portable = toPortable(known ? error : { code: 'worker-failed', message: messageOf(error) });
      reply = { call, error: { ...portable, isInput: error instanceof InputError } };
      this.log(`A job failed: ${messageOf(error)}`);
    }
    if (!state.ending.signal.aborted) await this.broker.send(queueOf.fit(fit), pack(fit, reply));
  }

  private async run(job: Job, state: FitState): Promise<unknown[]> {
    const { task } = job;
    if (task.name === 'list') {
      for (const { out } of job.shards) if (out) await this.folder.locate(out);
      return Promise.all(task.patterns.map((pattern) => this.folder.list(pattern)));
    }
    const results: unknown[] = [];
    for (const order of job.shards) {
      try {
        const shard = await this.shard(job, order, state);
        results.push(
          await shard.run(job, task as ShardTask, {
            ...order,
            out: order.out && (await this.folder.toWrite(order.out)),
          }),
        );
      } catch (error) {
        if (!(error instanceof InputError) || error.message.includes(order.path)) throw error;
        const { code, parts, details } = toPortable(error);
        throw new InputError(code, phrase`In ${order.path}: ${parts}`, details);
      }
    }
    return results;
  }

  private async shard({ source }: Job, { path, digest }: ShardRequest, { shards, ending }: FitState): Promise<Shard> {
    ending.signal.throwIfAborted();
    let shard = shards.get(path);
    if (!shard) {
      const all = [...this.fits.values()].flatMap((state) => [...state.shards.values()]);
      const limit = bytesOf(this.execution.memoryLimit ?? platform.memoryBytes);
      const left = Math.max(
        Math.min(LEAST_BYTES, limit),
        all.reduce((rest, { bytes }) => rest - bytes, limit),
      );
      const execution = {
        ...this.execution,
        memoryLimit: Math.floor(left),
        checkCancelled: createCancellationCheck(ending.signal),
        ...(all.length >= THREADED_SHARDS && { threads: 1 }),
      };
      shard = await Shard.open(await this.folder.toRead(path), source, execution);
      shards.set(path, shard);
      this.log(`Read ${path}: ${count(shard.data.rows, 'row')}`);
    }
    if (digest && digest !== shard.digest)
      throw new InputError('source-changed', `${path} differs from what another worker read. Give all the same files.`);
    return shard;
  }

  private async release(fit: string): Promise<void> {
    const state = this.fits.get(fit);
    this.fits.delete(fit);
    state?.ending.abort();
    await state?.turn;
    for (const shard of state?.shards.values() ?? []) await shard.close();
    await this.broker.remove(queueOf.fit(fit));
  }

  /** Frees what belongs to a coordinator that has died. */
  private async releaseOrphans(): Promise<void> {
    for (const [fit, state] of this.fits) {
      const isGone = (await withTimeout(1000, this.broker.listeners(queueOf.fit(fit))))?.length === 0;
      if (isGone && state.orphaned) await this.release(fit);
      state.orphaned = isGone;
    }
  }
}
