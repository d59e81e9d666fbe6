/** Which worker has which shard. A shard moves only when its worker has gone. */
import { DeviceError, InputError } from '../errors.js';
import { optionName, phrase, theOption } from '../phrase.js';
import { count, show } from '../text.js';
import { delay } from './broker.js';
import { type Dispatcher, POLL_MS } from './dispatcher.js';
import type { ShardRequest, Source } from './jobs.js';
import type { Results, ShardTask } from './shard.js';

export class Pool {
  /** The shards, in the order of their rows. */
  shards: ShardRequest[] = [];
  private readonly owners: Map<string, string> = new Map();
  /** For each worker, its files that match each pattern. */
  private readonly files: Map<string, string[][]> = new Map();

  constructor(
    private readonly dispatcher: Dispatcher,
    /** What the workers need to read a shard. It is filled in as the fit learns more. */
    readonly source: Source,
    private readonly patterns: string[],
    private readonly timeoutMs: number,
  ) {}

  /** Waits for so many workers, and takes every file that any of them has. They check the place for the output too. */
  async findShards(workers: number, waitMs: number, out?: string): Promise<void> {
    const began = performance.now();
    while ((await this.listNewWorkers(out)).length < workers) {
      const found = this.dispatcher.workers().length;
      if (performance.now() - began > waitMs) {
        throw new DeviceError(
          'no-workers',
          found ? `Only ${found} of ${count(workers, 'worker')} came.` : 'No worker is listening on this Redis.',
          phrase`Start "softmeans worker"${{ text: ', or call startWorker,' }} on each machine, with ${optionName('redis')} and ${optionName('data')}.`,
        );
      }
      await delay(POLL_MS);
    }
    const matches = this.patterns.map((_, at) => [...this.files.values()].flatMap((lists) => lists[at]).sort());
    const unmatched = this.patterns.find((_, at) => matches[at].length === 0);
    if (unmatched !== undefined)
      throw new InputError(
        'missing-shard',
        phrase`No worker has a file that matches ${show(unmatched)}. Paths are relative to the folder in ${theOption('data')} of each worker.`,
        { value: unmatched },
      );
    this.shards = [...new Set(matches.flat())].map((path) => ({ path }));
  }

  /** Runs a task on every shard, and gives the results in their order. Shards without a complete row give none. */
  async each<Name extends keyof Results>(
    task: ShardTask & { name: Name },
    own: (shard: number) => Partial<ShardRequest> = () => ({}),
  ): Promise<(Results[Name] | null)[]> {
    const { dispatcher, shards, source } = this;
    const results = new Map<number, unknown>();
    while (results.size < shards.length) {
      await this.assignShards();
      const lists = new Map<string, number[]>();
      for (const [at, { path }] of shards.entries()) {
        const owner = this.owners.get(path) as string;
        if (!results.has(at)) (lists.get(owner) ?? lists.set(owner, []).get(owner))?.push(at);
      }
      const asking = [...lists].map(async ([worker, list]) => {
        const answers = await dispatcher.ask(worker, {
          source,
          task,
          shards: list.map((at) => ({ ...shards[at], ...own(at) })),
        });
        if (answers) for (const [place, at] of list.entries()) results.set(at, answers[place]);
      });
      await Promise.all(asking);
    }
    return shards.map((_, at) => results.get(at) as Results[Name] | null);
  }

  /** Asks the workers that are new for their files, and gives all that have answered. */
  private async listNewWorkers(out?: string): Promise<string[]> {
    const { dispatcher, files, source, patterns } = this;
    const asking = dispatcher
      .workers()
      .filter((worker) => !files.has(worker))
      .map(async (worker) => {
        const lists = await dispatcher.ask(worker, {
          source,
          task: { name: 'list', patterns },
          shards: [{ path: '', out }],
        });
        if (lists) files.set(worker, lists as string[][]);
      });
    await Promise.all(asking);
    return dispatcher.workers().filter((worker) => files.has(worker));
  }

  /** Gives each shard that has no worker to the least busy one that has its file. */
  private async assignShards(): Promise<void> {
    const { owners, dispatcher } = this;
    for (const began = performance.now(); ; await delay(POLL_MS)) {
      const live = new Set(dispatcher.workers());
      const loose = this.shards.filter(({ path }) => !live.has(owners.get(path) ?? ''));
      if (loose.length === 0) return;
      const workers = (await this.listNewWorkers()).map((id) => ({
        id,
        files: new Set(this.files.get(id)?.flat()),
        load: [...owners.values()].filter((owner) => owner === id).length,
      }));
      const stranded = loose.filter(({ path }) => {
        const [best] = workers.filter(({ files }) => files.has(path)).sort((a, b) => a.load - b.load);
        if (!best) return true;
        best.load++;
        owners.set(path, best.id);
        return false;
      });
      if (stranded.length === 0) return;
      if (performance.now() - began > this.timeoutMs) {
        throw new DeviceError(
          'no-workers',
          `No worker with ${stranded[0].path} has been there for ${this.timeoutMs / 1000} s.`,
          'With a checkpoint, the same command resumes the fit.',
        );
      }
    }
  }
}
