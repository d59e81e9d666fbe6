/** Gets jobs to workers and their replies back, and notices when either has gone. */
import { randomUUID } from 'node:crypto';
import { DeviceError, InputError } from '../errors.js';
import { type Broker, delay, POOL, queueOf, withTimeout } from './broker.js';
import { type Job, pack, type Reply, unpack } from './jobs.js';
import { LOCK_MS } from './options.js';

export const POLL_MS = 250;
/** How long a worker may go unlisted before it counts as gone. After Redis restarts, it needs a moment to come back. */
const ABSENT_MS = 1500;

interface Call {
  worker: string;
  job: Job;
  sent: number;
  /** The job's state at the latest polls. `since` is when it entered that state. */
  state: string;
  since: number;
  resolve(results: unknown[] | null): void;
  reject(error: unknown): void;
}

export class Dispatcher {
  private readonly fit: string = randomUUID();
  private readonly calls: Map<number, Call> = new Map();
  /** When each worker was last listed. */
  private readonly seen: Map<string, number> = new Map();
  private readonly dropped: Set<string> = new Set();
  /** The workers that are listed, but take no jobs. */
  private readonly hung: Set<string> = new Set();
  private readonly used: Set<string> = new Set();
  private next: number = 0;
  private lastHeard: number = performance.now();
  private failure: unknown;
  private open: boolean = true;

  constructor(
    private readonly broker: Broker,
    private readonly timeoutMs: number,
    private readonly signal?: AbortSignal,
  ) {}

  async start(): Promise<void> {
    const receive = (reply: Reply): void => {
      const call = this.calls.get(reply.call);
      this.calls.delete(reply.call);
      const { isInput, code = '', parts = [], details } = reply.error ?? {};
      if (!reply.error) call?.resolve(reply.results ?? []);
      else
        call?.reject(isInput ? new InputError(code, parts, details) : new DeviceError(code, 'A worker failed:', parts));
    };
    const listener = this.broker.listen(
      queueOf.fit(this.fit),
      async ({ data }) =>
        Promise.resolve(data)
          .then(unpack)
          .then(
            (reply) => receive(reply as Reply),
            (error) => this.fail(error),
          ),
      { concurrency: 16, skipStalledCheck: true },
    );
    await withTimeout(this.timeoutMs, listener.waitUntilReady());
    await this.poll();
    this.watch();
  }

  /** The workers that can be given jobs. Throws if the fit cannot go on. */
  workers(): string[] {
    this.signal?.throwIfAborted();
    if (this.failure) throw this.failure;
    return [...this.seen.keys()];
  }

  /** Runs a job on a worker, and gives its results, or null if the worker has gone. */
  ask(worker: string, job: Omit<Job, 'fit' | 'call'>): Promise<unknown[] | null> {
    return new Promise((resolve, reject) => {
      if (!this.workers().includes(worker)) return resolve(null);
      if (!this.used.has(worker)) {
        this.used.add(worker);
        // A worker that hangs cannot check its own queue for stalled jobs.
        this.broker
          .listen(queueOf.worker(worker), null, { autorun: false, stalledInterval: LOCK_MS / 2 })
          .startStalledCheckTimer()
          .catch(() => {});
      }
      const call: Call = {
        worker,
        job: { ...job, fit: this.fit, call: this.next++ },
        sent: 0,
        state: '',
        since: 0,
        resolve,
        reject,
      };
      this.calls.set(call.job.call, call);
      this.send(call);
    });
  }

  async close(job: Omit<Job, 'fit' | 'call'>): Promise<void> {
    const { broker, fit } = this;
    this.open = false;
    const release = pack(fit, { ...job, fit, call: this.next++ });
    await withTimeout(
      3000,
      Promise.all(
        [...this.used]
          .filter((worker) => this.seen.has(worker))
          .map((worker) => broker.send(queueOf.worker(worker), release)),
      ),
    );
    await broker.close(queueOf.fit(fit), ...[...this.dropped].map(queueOf.worker));
  }

  /** Sends a call's job. One that does not arrive is found missing, and sent again. */
  private send(call: Call): void {
    Object.assign(call, { sent: performance.now(), state: '' });
    this.broker
      .send(queueOf.worker(call.worker), pack(this.fit, call.job), `${this.fit}-${call.job.call}`)
      .catch(() => {});
  }

  private async watch(): Promise<void> {
    for (await delay(POLL_MS); this.open && !this.failure; await delay(POLL_MS)) {
      await withTimeout(1000, this.poll());
      if (this.signal?.aborted) this.fail(this.signal.reason);
      if (performance.now() - this.lastHeard > this.timeoutMs) {
        this.fail(
          new DeviceError(
            'no-redis',
            `Redis at ${this.broker.address} has not answered for ${this.timeoutMs / 1000} s.`,
            'With a checkpoint, the same command resumes the fit.',
          ),
        );
      }
    }
  }

  private async poll(): Promise<void> {
    const listed = await this.broker.listeners(POOL);
    const now = performance.now();
    // Nobody could be seen while Redis was away, or while this process was busy.
    const wasBlind = now - this.lastHeard > 3 * POLL_MS;
    this.lastHeard = now;
    for (const worker of [...listed, ...(wasBlind ? this.seen.keys() : [])])
      if (!this.hung.has(worker)) this.seen.set(worker, now);
    for (const [worker, when] of this.seen) if (now - when > ABSENT_MS) this.drop(worker);
    for (const worker of this.seen.keys()) this.dropped.delete(worker);
    for (const call of [...this.calls.values()].filter(({ sent }) => now - sent > POLL_MS)) {
      const state = await this.broker.queue(queueOf.worker(call.worker)).getJobState(`${this.fit}-${call.job.call}`);
      if (state !== call.state || wasBlind) Object.assign(call, { state, since: now });
      if (!this.calls.has(call.job.call)) continue;
      if (state === 'unknown' && now - call.since > POLL_MS) this.send(call);
      else if (state === 'waiting' && now - call.since > LOCK_MS) {
        this.hung.add(call.worker);
        this.drop(call.worker);
      }
    }
  }

  private drop(worker: string): void {
    this.seen.delete(worker);
    this.dropped.add(worker);
    for (const [id, call] of this.calls) if (call.worker === worker && this.calls.delete(id)) call.resolve(null);
  }

  private fail(error: unknown): void {
    this.failure = error;
    for (const { reject } of this.calls.values()) reject(error);
    this.calls.clear();
  }
}
