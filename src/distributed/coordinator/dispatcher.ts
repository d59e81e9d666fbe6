/** Gets jobs to workers and their replies back, and notices when a worker or Redis has gone. */
import { randomUUID } from 'node:crypto';
import { DeviceError, InputError } from '../../errors.js';
import { type Broker, queueOf } from '../transport/broker.js';
import { type Envelope, type Job, pack, type Reply, unpack } from '../transport/jobs.js';
import { Outage } from '../transport/redis-errors.js';
import { delay, withTimeout } from '../transport/timing.js';

export const POLL_MS = 250;
/**
 * How long a worker may be silent. Past the first, it is not taken on, and is dropped if it has lost its connection.
 * Past the second it is dropped anyway.
 */
const SILENT_MS = { suspect: 2000, gone: 15000 };
/** The first and the longest wait before a job is sent again. The wait doubles. A worker runs a job only once. */
const RESEND_MS = { first: 2000, most: 30000 };

export type Answer = Required<Pick<Reply, 'results' | 'times'>>;

interface Call {
  worker: string;
  envelope: Envelope;
  /** When it is sent again, and the wait after that. */
  due: number;
  pause: number;
  resolve(answer: Answer | null): void;
  reject(error: unknown): void;
}

export class Dispatcher {
  private readonly fit: string = randomUUID();
  private readonly calls: Map<number, Call> = new Map();
  /** When each worker last gave a sign of life. */
  private readonly seen: Map<string, number> = new Map();
  private readonly used: Set<string> = new Set();
  /** The workers that were dropped. Their queues are removed at the end. */
  private readonly dead: Set<string> = new Set();
  private readonly outage: Outage;
  private next: number = 0;
  private lastHeard: number = performance.now();
  private failure: unknown;
  private open: boolean = true;

  constructor(
    private readonly broker: Broker,
    timeoutMs: number,
    private readonly log: (line: string) => void,
    private readonly signal?: AbortSignal,
  ) {
    this.outage = new Outage(broker.endpoint.address, timeoutMs, log);
    broker.onFailure = (error) => this.fail(error);
  }

  /** Resolves once Redis has answered. */
  async start(): Promise<void> {
    this.broker.listen(queueOf.fit(this.fit), (envelope) => this.receive(envelope));
    while (!(await this.poll())) {
      this.workers();
      await delay(POLL_MS);
    }
    this.watch().catch((error) => this.fail(error));
  }

  /** The workers that can be given jobs. Throws if the fit cannot go on. */
  workers(): string[] {
    this.signal?.throwIfAborted();
    if (this.failure) throw this.failure;
    return [...this.seen.keys()].sort();
  }

  /** Runs a job on a worker, and gives its answer, or null if the worker has gone. */
  ask(worker: string, job: Omit<Job, 'fit' | 'call'>): Promise<Answer | null> {
    return new Promise((resolve, reject) => {
      if (!this.workers().includes(worker)) return resolve(null);
      const envelope = pack(this.fit, { ...job, fit: this.fit, call: this.next++ });
      const call: Call = { worker, envelope, due: 0, pause: RESEND_MS.first, resolve, reject };
      this.used.add(worker);
      this.calls.set(envelope.call, call);
      this.sendDue();
    });
  }

  async close(job: Omit<Job, 'fit' | 'call'>): Promise<void> {
    const { broker, fit } = this;
    this.open = false;
    const release = pack(fit, { ...job, fit, call: this.next++ });
    const holders = [...this.used].filter((worker) => this.seen.has(worker));
    await withTimeout(
      1000,
      Promise.all([
        broker.presence.endLease(fit),
        ...holders.map((worker) => broker.send(queueOf.worker(worker), release)),
      ]),
    );
    await broker.close(queueOf.fit(fit), ...[...this.dead].map(queueOf.worker));
  }

  private receive(envelope: Envelope): void {
    try {
      const { call: id, results = [], times = [], error } = unpack(envelope) as Reply;
      const call = this.calls.get(id);
      this.calls.delete(id);
      if (!error) call?.resolve({ results, times });
      else
        call?.reject(
          error.isInput
            ? new InputError(error.code, error.parts, error.details)
            : new DeviceError(error.code, 'A worker failed:', error.parts),
        );
      this.sendDue();
    } catch (error) {
      this.fail(error);
    }
  }

  /**
   * Sends each worker its oldest job without a reply, if that is new or overdue. Later jobs wait for their turn,
   * since a queue may change their order, and a worker ignores a job that is older than its latest.
   */
  private sendDue(): void {
    const now = performance.now();
    const busy = new Set<string>();
    for (const call of this.calls.values()) {
      if (busy.has(call.worker)) continue;
      busy.add(call.worker);
      if (now < call.due) continue;
      call.due = now + call.pause;
      call.pause = Math.min(RESEND_MS.most, 2 * call.pause);
      this.broker.send(queueOf.worker(call.worker), call.envelope);
    }
  }

  private async watch(): Promise<void> {
    for (await delay(POLL_MS); this.open && !this.failure; await delay(POLL_MS)) {
      this.signal?.throwIfAborted();
      await this.poll();
    }
  }

  /** Looks who is there, and sends overdue jobs again. Gives whether Redis answered. */
  private async poll(): Promise<boolean> {
    const { broker, seen } = this;
    const ages = await broker.presence.poll(this.fit, [...seen.keys()]);
    this.outage.note(Array.isArray(ages) ? null : ages);
    if (!Array.isArray(ages)) return false;
    const now = performance.now();
    // Nobody could give a sign of life while Redis was away.
    if (now - this.lastHeard > SILENT_MS.suspect / 2) for (const worker of seen.keys()) seen.set(worker, now);
    this.lastHeard = now;
    for (const [worker, age] of ages) {
      if (age >= SILENT_MS.suspect) continue;
      seen.set(worker, Math.max(now - age, seen.get(worker) ?? Number.NEGATIVE_INFINITY));
      this.dead.delete(worker);
    }
    const silent = [...seen].filter(([, when]) => now - when > SILENT_MS.suspect);
    const lost = silent.length > 0 ? await broker.presence.disconnected(silent.map(([worker]) => worker)) : [];
    for (const [worker, when] of silent) {
      // A worker that has closed has taken its name off the list.
      if (lost.includes(worker) || !ages.some(([listed]) => listed === worker)) {
        const reason = await broker.presence.reasonOf(worker);
        if (reason && seen.size === 1) this.fail(new DeviceError('no-workers', 'The last worker has ended:', reason));
        this.drop(worker, reason ? `has ended (${reason})` : 'has gone');
      } else if (now - when > SILENT_MS.gone) this.drop(worker, `has been silent for ${SILENT_MS.gone / 1000} s`);
    }
    this.sendDue();
    return true;
  }

  private drop(worker: string, why: string): void {
    this.seen.delete(worker);
    if (!this.used.has(worker)) return;
    this.dead.add(worker);
    this.log(`A worker ${why}. Its shards go to others`);
    for (const [id, call] of this.calls) if (call.worker === worker && this.calls.delete(id)) call.resolve(null);
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    for (const { reject } of this.calls.values()) reject(this.failure);
    this.calls.clear();
  }
}
