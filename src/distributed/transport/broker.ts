/**
 * Messages as BullMQ jobs. Each worker and each fit has a queue. A message may be lost, come twice or overtake another:
 * the dispatcher mends all three.
 */
import type { ConnectionOptions, Queue, Worker } from 'bullmq';
import { type Client, connect, type Endpoint, findEndpoint } from './connection.js';
import type { Envelope } from './jobs.js';
import { Presence } from './presence.js';
import { faultOf, lastingError } from './redis-errors.js';
import { withTimeout } from './timing.js';

export const queueOf = { worker: (id: string): string => `worker-${id}`, fit: (id: string): string => `fit-${id}` };

const REMOVAL_MS = 4000;
/** Messages that are taken at once. Taking one is quick, but for the way to Redis and back. */
const CONCURRENCY = 16;

export async function openBroker(
  url: string,
  waitMs: number = 0,
  log: (line: string) => void = () => {},
): Promise<Broker> {
  const endpoint = await findEndpoint(url, waitMs, log);
  const bullmq = await import('bullmq');
  return new Broker(bullmq, await connect(endpoint), endpoint);
}

export class Broker {
  readonly presence: Presence;
  /** Gets each error that waiting does not mend. */
  onFailure: (error: Error) => void = () => {};
  private readonly queues: Map<string, Queue> = new Map();
  private readonly workers: Worker[] = [];
  private readonly removals: Set<Promise<unknown>> = new Set();
  private readonly shared: { connection: ConnectionOptions; prefix: string; skipVersionCheck: boolean };

  constructor(
    private readonly bullmq: typeof import('bullmq'),
    readonly client: Client,
    readonly endpoint: Endpoint,
  ) {
    this.shared = { connection: client as ConnectionOptions, prefix: endpoint.prefix, skipVersionCheck: true };
    this.presence = new Presence(client, endpoint);
    client.setMaxListeners(0).on('error', this.report);
  }

  /** Puts a message in a queue. */
  send(name: string, envelope: Envelope): Promise<unknown> {
    return this.queue(name).add('job', envelope, { removeOnComplete: true, removeOnFail: true }).catch(this.report);
  }

  /** Hands each message of a queue to `receive`. Resolves once it listens. */
  listen(name: string, receive: (envelope: Envelope) => void): Promise<unknown> {
    const options = { ...this.shared, concurrency: CONCURRENCY, skipStalledCheck: true };
    const worker = new this.bullmq.Worker<Envelope>(name, async ({ data }) => receive(data), options);
    this.workers.push(worker.on('error', this.report));
    return worker.waitUntilReady().catch(this.report);
  }

  /** Removes a queue with all its keys. */
  async remove(name: string): Promise<void> {
    const queue = this.queue(name);
    this.queues.delete(name);
    // A removal takes two commands, and leaves a key if the process ends, or another removal comes, between them.
    const obliterate = (): Promise<void> => queue.obliterate({ force: true });
    const removal = withTimeout(this.client.status === 'ready' ? REMOVAL_MS : 0, obliterate().catch(obliterate));
    this.removals.add(removal);
    await removal;
    this.removals.delete(removal);
    await this.end(queue);
  }

  /** Removes these queues, once nothing here listens to them. */
  async close(...own: string[]): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => this.end(worker)));
    await Promise.all([...own.map((name) => this.remove(name)), ...this.removals]);
    await Promise.all([...this.queues.values()].map((queue) => this.end(queue)));
    this.client.disconnect();
  }

  /** Passes on an error that lasts. Those that pass show in the polls and the beats, which follow them to their end. */
  private readonly report = (error: unknown): void => {
    const lasting = lastingError(faultOf(error), this.endpoint.address);
    if (lasting) this.onFailure(lasting);
  };

  private queue(name: string): Queue {
    const queue =
      this.queues.get(name) ??
      new this.bullmq.Queue(name, { ...this.shared, streams: { events: { maxLen: 10 } } }).on('error', this.report);
    this.queues.set(name, queue);
    return queue;
  }

  private async end(user: Queue | Worker): Promise<void> {
    if ((await withTimeout(1000, user.close(true))) === null) await withTimeout(100, user.disconnect());
  }
}
