/** Which worker has which shard: they are dealt out by size, and move when that pays. */

export interface Placed {
  bytes: number;
  owner?: string;
  /** The milliseconds that reading it took. */
  readMs: number;
}

/** A move must shorten the sweeps by this share, and by so many milliseconds. Less may be noise. */
const LEAST_GAIN = { share: 0.2, ms: 5 };
/** A worker's pace is the best of so many of its latest sweeps, so that a pause of its process does not count. */
const RECENT_SWEEPS = 3;
/** The sweeps in a row that must call for a move. */
const STEADY_SWEEPS = 3;

export class Balancer<Shard extends Placed> {
  /** Each worker's milliseconds for a byte, in its latest sweeps. */
  private readonly paces: Map<string, number[]> = new Map();
  /** The time that moving would have saved so far, and over how many sweeps. */
  private regret: { ms: number; sweeps: number } = { ms: 0, sweeps: 0 };

  constructor(private readonly has: (worker: string, shard: Shard) => boolean) {}

  notePace(worker: string, bytes: number, milliseconds: number): void {
    const pace = milliseconds / Math.max(1, bytes);
    this.paces.set(worker, [...(this.paces.get(worker) ?? []), pace].slice(-RECENT_SWEEPS));
  }

  /** Deals the loose shards, the largest first, to whoever would finish soonest. Gives those that no worker has. */
  deal(shards: readonly Shard[], workers: readonly string[]): Shard[] {
    const loads = this.loadsOf(shards, workers);
    const loose = shards.filter(({ owner }) => !loads.has(owner ?? '')).sort((a, b) => b.bytes - a.bytes);
    return loose.filter((shard) => {
      const best = this.soonest(shard, loads);
      if (!best) return true;
      [shard.owner] = best;
      loads.set(...best);
      return false;
    });
  }

  /**
   * The moves to make before a sweep. Nobody knows how many sweeps are left. So shards move once staying has cost as
   * much as reading them again does, which is never more than twice the best choice.
   */
  rebalance(shards: readonly Shard[], workers: readonly string[]): Map<Shard, string> {
    const loads = this.loadsOf(shards, workers);
    const longest = (): number => Math.max(...loads.values());
    const before = longest();
    const moves = new Map<Shard, string>();
    for (let hasMoved = this.paces.size > 0; hasMoved; ) {
      const [slowest, load] = [...loads].reduce((most, own) => (own[1] > most[1] ? own : most));
      const own = shards
        .filter((shard) => shard.owner === slowest && !moves.has(shard))
        .sort((a, b) => b.bytes - a.bytes);
      hasMoved = own.some((shard) => {
        const best = this.soonest(shard, loads);
        if (!best || best[1] >= load) return false;
        moves.set(shard, best[0]);
        loads.set(...best).set(slowest, load - shard.bytes * this.paceOf(slowest));
        return true;
      });
    }
    const gain = before - longest();
    const pays = moves.size > 0 && gain > Math.max(LEAST_GAIN.ms, LEAST_GAIN.share * before);
    this.regret = pays ? { ms: this.regret.ms + gain, sweeps: this.regret.sweeps + 1 } : { ms: 0, sweeps: 0 };
    const reading = new Map<string, number>();
    for (const [{ readMs }, worker] of moves) reading.set(worker, (reading.get(worker) ?? 0) + readMs);
    if (this.regret.sweeps < STEADY_SWEEPS || this.regret.ms < Math.max(...reading.values())) return new Map();
    this.regret = { ms: 0, sweeps: 0 };
    return moves;
  }

  /** A worker that has not swept yet is taken to be average. */
  private paceOf(worker: string): number {
    const { paces } = this;
    const own = paces.get(worker);
    if (own) return Math.min(...own);
    return [...paces.values()].reduce((total, recent) => total + Math.min(...recent) / paces.size, 0) || 1;
  }

  /** The time that each worker needs for a sweep. */
  private loadsOf(shards: readonly Shard[], workers: readonly string[]): Map<string, number> {
    const loads = new Map(workers.map((worker) => [worker, 0]));
    for (const { owner = '', bytes } of shards)
      if (loads.has(owner)) loads.set(owner, (loads.get(owner) as number) + bytes * this.paceOf(owner));
    return loads;
  }

  /** The worker that would finish soonest with one more shard, and when. */
  private soonest(shard: Shard, loads: ReadonlyMap<string, number>): [string, number] | undefined {
    const ends = [...loads]
      .filter(([worker]) => this.has(worker, shard))
      .map(([worker, load]): [string, number] => [worker, load + shard.bytes * this.paceOf(worker)]);
    return ends.sort((a, b) => a[1] - b[1])[0];
  }
}
