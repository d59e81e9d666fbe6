/**
 * Who is there. A worker notes the time in Redis twice a second, and a fit keeps a lease that lists its workers.
 * All times are Redis's own, so the machines' clocks need not agree.
 */
import type { Client, Endpoint } from './connection.js';
import { faultOf, type RedisFault } from './redis-errors.js';
import { withTimeout } from './timing.js';

export const BEAT_MS = 500;
/** How long a lease outlives its coordinator, and a sign of life its worker. */
const KEPT_MS = { lease: 20000, beat: 600000 };
/** How long one try waits for Redis. */
const TRY_MS = 1000;

const NOW = "local time = redis.call('TIME') local now = time[1] * 1000 + math.floor(time[2] / 1000)";
const BEAT = `${NOW} redis.call('ZADD', KEYS[1], now, ARGV[1]) redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now - ${KEPT_MS.beat})`;
const POLL = `${NOW} redis.call('SET', KEYS[2], ARGV[1], 'PX', ${KEPT_MS.lease}) return {now, redis.call('ZRANGE', KEYS[1], 0, -1, 'WITHSCORES')}`;

export class Presence {
  private pending: Promise<unknown> | undefined;
  /** Why the connection was last lost. */
  private lost: RedisFault | undefined;
  private readonly pool: string;

  constructor(
    private readonly client: Client,
    private readonly endpoint: Endpoint,
  ) {
    this.pool = `${endpoint.prefix}:workers`;
    client.on('error', (error) => {
      this.lost = faultOf(error);
    });
  }

  /** Says that a worker is alive. Its connection is named, where Redis allows that, so that its death shows at once. */
  async beat(worker: string): Promise<RedisFault | null> {
    const { client } = this;
    const outcome = await this.attempt(async () => {
      if (!this.endpoint.hasManyNodes) client.client('SETNAME', nameOf(worker)).catch(() => {});
      await client.eval(BEAT, 1, this.pool, worker);
      return [];
    });
    return Array.isArray(outcome) ? null : outcome;
  }

  /** Takes a worker off the list. If a fault has ended it, its fits can read the `reason`. */
  async leave(worker: string, reason?: string): Promise<void> {
    const noting = reason && this.client.set(`${this.pool}:${worker}`, reason, 'PX', KEPT_MS.lease);
    await withTimeout(TRY_MS, Promise.all([noting, this.client.zrem(this.pool, worker)]));
  }

  /** The fault that ended a worker, if it left word of one. */
  reasonOf(worker: string): Promise<string | null> {
    return withTimeout(TRY_MS, this.client.get(`${this.pool}:${worker}`));
  }

  /** Renews a fit's lease, and gives each worker with the milliseconds since its last sign of life. */
  poll(fit: string, members: readonly string[]): Promise<[string, number][] | RedisFault> {
    return this.attempt(async () => {
      const [now, pairs] = (await this.client.eval(POLL, 2, this.pool, this.leaseOf(fit), JSON.stringify(members))) as [
        number,
        string[],
      ];
      return pairs.flatMap((worker, at): [string, number][] =>
        at % 2 === 0 ? [[worker, now - Number(pairs[at + 1])]] : [],
      );
    });
  }

  /** The workers, among the given ones, that are known to have no connection. */
  async disconnected(workers: readonly string[]): Promise<string[]> {
    const list = this.endpoint.hasManyNodes
      ? null
      : await withTimeout(TRY_MS, this.client.client('LIST') as Promise<string>);
    return list === null ? [] : workers.filter((worker) => !list.includes(nameOf(worker)));
  }

  /** The workers of a fit, or null if it has no lease. It waits while Redis is away. */
  async membersOf(fit: string): Promise<string[] | null> {
    return JSON.parse((await this.client.get(this.leaseOf(fit))) ?? 'null');
  }

  async endLease(fit: string): Promise<void> {
    await withTimeout(TRY_MS, this.client.del(this.leaseOf(fit)));
  }

  private leaseOf(fit: string): string {
    return `${this.endpoint.prefix}:fit-${fit}:lease`;
  }

  /** One try of a command. While an earlier try waits for Redis, that is awaited again, so that none pile up. */
  private async attempt<Result extends unknown[]>(send: () => Promise<Result>): Promise<Result | RedisFault> {
    this.pending ??= send().catch(faultOf);
    const outcome = (await withTimeout(TRY_MS, this.pending)) as Result | RedisFault | null;
    if (outcome) {
      this.pending = undefined;
      this.lost = undefined;
    }
    return outcome ?? this.lost ?? { reason: 'it does not answer', isReply: false };
  }
}

function nameOf(worker: string): string {
  return `softmeans-${worker}`;
}
