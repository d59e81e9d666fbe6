/** BullMQ on one Redis. Each worker and each fit has a queue. No message here quotes the URL, which may hold a password. */
import type { Processor, Queue, RedisOptions, Worker, WorkerOptions } from 'bullmq';
import { DeviceError, InputError, messageOf, optionError } from '../errors.js';
import type { Envelope } from './jobs.js';

const PREFIX = 'softmeans';
/** The queue that every worker also listens to. No job comes there: it lets BullMQ list the workers. */
export const POOL = 'pool';
export const queueOf = { worker: (id: string): string => `worker-${id}`, fit: (id: string): string => `fit-${id}` };

const CONNECT_MS = 4000;
const RECONNECT_MS = 200;

export function delay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Commands wait while Redis is away. This gives up on one, with null, as it does on a failure. */
export async function withTimeout<Result>(milliseconds: number, pending: Promise<Result>): Promise<Result | null> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<null>((resolve) => {
    timer = setTimeout(resolve, milliseconds, null);
  });
  return Promise.race([pending.catch(() => null), late]).finally(() => clearTimeout(timer));
}

function parseUrl(given: string): RedisOptions {
  try {
    const { protocol, hostname, port, username, password, pathname } = new URL(given);
    const db = Number(pathname.slice(1));
    if (/^rediss?:$/.test(protocol) && hostname && Number.isInteger(db)) {
      const [user, secret] = [username, password].map(decodeURIComponent);
      const tls = protocol === 'rediss:' ? {} : undefined;
      return {
        host: hostname.replace(/^\[|\]$/g, ''),
        port: Number(port || 6379),
        db,
        tls,
        username: user || undefined,
        password: secret || process.env.REDIS_PASSWORD,
      };
    }
  } catch {
    // Refused below, without the value, which may hold a password.
  }
  throw optionError(
    'redis',
    undefined,
    'is not a URL of Redis. Write it as redis://[user:password@]host[:port][/database], or with rediss:// for TLS.',
  );
}

export async function openBroker(url: string): Promise<Broker> {
  const connection = parseUrl(url);
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch(() => {
    throw new DeviceError('no-bullmq', 'Distributed fits need two more packages.', 'Run "npm install bullmq ioredis".');
  });
  const address = `${connection.host}:${connection.port}`;
  const probe = new Redis({
    ...(connection as object),
    lazyConnect: true,
    retryStrategy: () => null,
    disconnectTimeout: 0,
  });
  let fault = '';
  probe.on('error', (error) => {
    fault ||= messageOf(error);
  });
  const asking = probe.connect().then(() => probe.client('LIST'));
  asking.catch((error) => probe.emit('error', error));
  const answered = (await withTimeout(CONNECT_MS, asking)) !== null && fault === '';
  probe.disconnect();
  if (answered)
    return new Broker(bullmq, { ...connection, disconnectTimeout: 0, retryStrategy: () => RECONNECT_MS }, address);
  if (/WRONGPASS|NOAUTH|invalid password/.test(fault)) {
    throw new InputError(
      'wrong-password',
      `Redis at ${address} refused the password, or wants one. Put it in the URL, or in REDIS_PASSWORD.`,
    );
  }
  const reason = connection.password ? fault.replaceAll(connection.password, '…') : fault;
  throw new DeviceError(
    'no-redis',
    `Redis at ${address} cannot be used (${reason || 'it does not answer'}).`,
    'Check the URL, and that it is running.',
  );
}

export class Broker {
  private readonly queues: Map<string, Queue> = new Map();
  private readonly workers: Worker[] = [];
  private readonly removals: Set<Promise<unknown>> = new Set();

  constructor(
    private readonly bullmq: typeof import('bullmq'),
    private readonly connection: RedisOptions,
    readonly address: string,
  ) {}

  queue(name: string): Queue {
    const { bullmq, connection, queues } = this;
    // A lost connection is made again, and those who wait on it notice for themselves.
    const queue =
      queues.get(name) ??
      new bullmq.Queue(name, { connection, prefix: PREFIX, streams: { events: { maxLen: 10 } } }).on('error', () => {});
    queues.set(name, queue);
    return queue;
  }

  /** Puts a job in a queue. A job that throws is tried again. One that has finished is removed. */
  async send(name: string, envelope: Envelope, jobId?: string): Promise<void> {
    await this.queue(name).add('job', envelope, {
      jobId,
      attempts: 3,
      backoff: RECONNECT_MS,
      removeOnComplete: true,
      removeOnFail: true,
    });
  }

  listen(name: string, processor: Processor<Envelope> | null, options: Partial<WorkerOptions> = {}): Worker {
    const worker = new this.bullmq.Worker(name, processor, { ...options, connection: this.connection, prefix: PREFIX });
    this.workers.push(worker.on('error', () => {}));
    return worker;
  }

  /** The names of those that listen to a queue. */
  async listeners(name: string): Promise<string[]> {
    const clients = (await this.queue(name).getWorkers()).filter(({ db }) => Number(db) === this.connection.db);
    return [...new Set(clients.map(({ rawname = '' }) => rawname.split(':').at(-1) as string))].sort();
  }

  /** Removes a queue with all its keys. */
  async remove(name: string): Promise<void> {
    const queue = this.queue(name);
    this.queues.delete(name);
    // A removal takes two commands, and leaves a key if the process ends, or another removal comes, between them.
    const obliterate = (): Promise<void> => queue.obliterate({ force: true });
    const removal = withTimeout(CONNECT_MS, obliterate().catch(obliterate));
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
  }

  private async end(user: Queue | Worker): Promise<void> {
    if ((await withTimeout(1000, user.close(true))) === null) await withTimeout(100, user.disconnect());
  }
}
