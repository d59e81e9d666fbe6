/** The shards of a fit, and the running of a task on all of them. */
import { DeviceError, InputError } from '../../errors.js';
import type { Piece } from '../../io/table.js';
import { sum } from '../../math/arrays.js';
import { optionName, phrase, theOption } from '../../phrase.js';
import { count, show } from '../../text.js';
import { keyOf, type ShardRequest, type Source, type Task } from '../transport/jobs.js';
import { delay } from '../transport/timing.js';
import type { Listed } from '../worker/folder.js';
import type { Results, ShardTask } from '../worker/shard-tasks.js';
import { Balancer, type Placed } from './balance.js';
import { type Dispatcher, POLL_MS } from './dispatcher.js';

export type PoolShard = ShardRequest & Placed;

/** About how many pieces the files are cut into, and their bytes. The cut, like the result, ignores the workers. */
const PIECES = { count: 32, least: 2 ** 22, most: 2 ** 27 };

/** Files by their names. The parts of a folder go by the numbers in theirs, as on one machine. */
function inOrder(files: readonly Listed[]): Listed[] {
  const { compare } = new Intl.Collator('en', { numeric: true });
  return files.toSorted((a, b) =>
    a.part ? compare(a.path, b.path) : Number(a.path > b.path) - Number(a.path < b.path),
  );
}

export class Pool {
  /** The shards, in the order of their rows. */
  shards: PoolShard[] = [];
  /** Each worker's files that match each pattern, and all their paths. */
  private readonly listings: Map<string, { matches: Listed[][]; paths: Set<string> }> = new Map();
  private readonly asked: Map<string, Promise<void>> = new Map();
  /** The keys of the shards that each worker has lost, and is yet to be told of. */
  private readonly moved: Map<string, string[]> = new Map();
  /** The workers that have been given shards since their last sweep. */
  private readonly newcomers: Set<string> = new Set();
  private readonly balancer: Balancer<PoolShard> = new Balancer(
    (worker, { path }) => this.listings.get(worker)?.paths.has(path) === true,
  );

  constructor(
    private readonly dispatcher: Dispatcher,
    /** What the workers need to read a shard. It is filled in as the fit learns more. */
    readonly source: Source,
    readonly patterns: string[],
    private readonly timeoutMs: number,
    readonly log: (line: string) => void,
  ) {}

  /** Waits for so many workers, and takes every file that any of them has. They check the place for the output too. */
  async findShards(workers: number, waitMs: number, out?: string): Promise<void> {
    for (const began = performance.now(); ; await delay(POLL_MS)) {
      await this.listNewWorkers(out);
      const found = this.ready().length;
      if (found >= workers) break;
      if (performance.now() - began > waitMs) {
        throw new DeviceError(
          'no-workers',
          found ? `Only ${found} of ${count(workers, 'worker')} came.` : 'No worker is listening on this Redis.',
          phrase`Start "softmeans worker"${{ text: ', or call startWorker,' }} on each machine, with ${optionName('redis')} and ${optionName('data')}.`,
        );
      }
    }
    const matches = this.patterns.map((_, at) =>
      inOrder([...this.listings.values()].flatMap((listing) => listing.matches[at])),
    );
    const unmatched = this.patterns.find((_, at) => matches[at].length === 0);
    if (unmatched !== undefined)
      throw new InputError(
        'missing-shard',
        phrase`No worker has a file that matches ${show(unmatched)}. Paths are relative to the folder in ${theOption('data')} of each worker.`,
        { value: unmatched },
      );
    this.shards = [...new Map(matches.flat().map((file) => [file.path, { ...file, readMs: 0 }])).values()];
  }

  /** Splits the large files, where their formats allow. */
  async split(): Promise<void> {
    const bytes = Math.min(
      PIECES.most,
      Math.max(PIECES.least, sum(this.shards.map((shard) => shard.bytes)) / PIECES.count),
    );
    const large = this.shards.filter((shard) => shard.bytes > 2 * bytes).map((shard) => ({ ...shard }));
    const cuts = (await this.run({ name: 'cut', bytes }, large)) as Piece[][];
    this.shards = this.shards.flatMap((shard) => {
      const pieces = cuts[large.findIndex(({ path }) => path === shard.path)] ?? [];
      return pieces.length > 1 ? pieces.map((piece) => ({ ...shard, piece, bytes: piece.bytes })) : [shard];
    });
  }

  /** Makes one shard again of the pieces of each file that `isJoined`. */
  join(isJoined: (path: string) => boolean): void {
    const joined = new Map<string, PoolShard>();
    for (const shard of this.shards) {
      const { path, part, piece, bytes } = shard;
      if (!piece || !isJoined(path)) joined.set(keyOf(shard), shard);
      else {
        this.takeAway(shard);
        joined.set(path, { path, part, bytes: bytes + (joined.get(path)?.bytes ?? 0), readMs: 0 });
      }
    }
    this.shards = [...joined.values()];
  }

  /** Runs a task on every shard, and gives the results in their order. Shards without a complete row give none. */
  async each<Name extends keyof Results>(
    task: ShardTask<Name>,
    own?: (shard: number) => Partial<ShardRequest>,
  ): Promise<(Results[Name] | null)[]> {
    if (task.name === 'sweep') this.rebalance();
    return (await this.run(task, this.shards, own)) as (Results[Name] | null)[];
  }

  private async run(
    task: Task,
    shards: readonly PoolShard[],
    own?: (shard: number) => Partial<ShardRequest>,
  ): Promise<unknown[]> {
    const { dispatcher, source } = this;
    const results = new Map<number, unknown>();
    while (results.size < shards.length) {
      const holders = shards.map(({ owner }) => owner);
      await this.deal(shards);
      const lists = new Map<string, number[]>();
      for (const [at, { owner = '' }] of shards.entries())
        if (!results.has(at)) (lists.get(owner) ?? lists.set(owner, []).get(owner))?.push(at);
      const asking = [...lists].map(async ([worker, list]) => {
        const requests = list.map((at) => {
          const { path, part, piece, digest } = shards[at];
          return { path, part, piece, digest, ...own?.(at) };
        });
        const moved = this.moved.get(worker);
        this.moved.delete(worker);
        const answer = await dispatcher.ask(worker, { source, task, shards: requests, moved });
        if (!answer) return;
        for (const [place, at] of list.entries()) {
          results.set(at, answer.results[place]);
          if (['open', 'stats', 'load'].includes(task.name)) shards[at].readMs += answer.times[place];
        }
        // A sweep that had to read a shard first says nothing of the worker's pace.
        if (task.name === 'sweep' && !this.newcomers.delete(worker) && list.every((at) => holders[at] === worker))
          this.balancer.notePace(worker, sum(list.map((at) => shards[at].bytes)), sum(answer.times));
      });
      await Promise.all(asking);
    }
    return shards.map((_, at) => results.get(at));
  }

  /** The workers that are there, and have listed their files. */
  private ready(): string[] {
    return this.dispatcher.workers().filter((worker) => this.listings.has(worker));
  }

  private async listNewWorkers(out?: string): Promise<void> {
    const { dispatcher, listings, asked, source, patterns } = this;
    const list = async (worker: string): Promise<void> => {
      const answer = await dispatcher.ask(worker, {
        source,
        task: { name: 'list', patterns },
        shards: [{ path: '', out }],
      });
      const matches = answer?.results as Listed[][] | undefined;
      if (matches) listings.set(worker, { matches, paths: new Set(matches.flat().map(({ path }) => path)) });
      else asked.delete(worker);
    };
    await Promise.all(
      dispatcher.workers().map((worker) => asked.get(worker) ?? asked.set(worker, list(worker)).get(worker)),
    );
  }

  private takeAway(shard: PoolShard): void {
    const { owner } = shard;
    if (owner) this.moved.set(owner, [...(this.moved.get(owner) ?? []), keyOf(shard)]);
  }

  private rebalance(): void {
    // Nobody waits for a worker that joins late, and one that cannot list its files takes no part.
    this.listNewWorkers().catch(() => {});
    const workers = this.ready();
    if (!this.shards.every(({ owner = '' }) => workers.includes(owner))) return;
    const moves = this.balancer.rebalance(this.shards, workers);
    for (const [shard, worker] of moves) {
      this.takeAway(shard);
      this.newcomers.add(worker);
      shard.owner = worker;
    }
    if (moves.size > 0) this.log(`Moving ${count(moves.size, 'shard')} to workers that will finish sooner`);
  }

  /** Waits until every shard has a worker that is there. */
  private async deal(shards: readonly PoolShard[]): Promise<void> {
    for (const began = performance.now(); ; await delay(POLL_MS)) {
      const live = new Set(this.dispatcher.workers());
      if (shards.every(({ owner = '' }) => live.has(owner))) return;
      await this.listNewWorkers();
      const [stranded] = this.balancer.deal(shards, this.ready());
      if (!stranded) return;
      if (performance.now() - began > this.timeoutMs)
        throw new DeviceError(
          'no-workers',
          `No worker with ${stranded.path} has been there for ${this.timeoutMs / 1000} s.`,
          'With a checkpoint, the same command resumes the fit.',
        );
    }
  }
}

/** The sum of what the shards gave, over a unit. */
export function addUp(parts: readonly Float64Array[], unit: number = 1): Float64Array {
  const total = new Float64Array(parts[0].length);
  for (const part of parts) for (let at = 0; at < total.length; at++) total[at] += part[at];
  return total.map((value) => value / unit);
}
