/** The jobs of one worker. They run one at a time, whatever their fit, and each runs once however often it comes. */
import { randomUUID } from 'node:crypto';
import { rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { ExecutionOptions } from '../../engine/select.js';
import { DeviceError, InputError, messageOf, toPortable } from '../../errors.js';
import { phrase } from '../../phrase.js';
import { createCancellationCheck } from '../../platform/cancellation.js';
import { count } from '../../text.js';
import { type Broker, queueOf } from '../transport/broker.js';
import {
  addressOf,
  type Envelope,
  type Job,
  keyOf,
  pack,
  type Reply,
  readJob,
  type ShardRequest,
} from '../transport/jobs.js';
import { withTimeout } from '../transport/timing.js';
import type { Folder } from './folder.js';
import { WorkerMemory } from './memory.js';
import { openFile, Shard } from './shard.js';
import { runTask, type ShardTask } from './shard-tasks.js';

/** How many shards have threads of their own. */
const THREADED_SHARDS = 32;

/** What a worker holds for a fit. */
interface FitState {
  shards: Map<string, Shard>;
  /** The latest job's number, and its reply once it has one. */
  latest: { call: number; reply?: Envelope };
  ending: AbortController;
  /** Whether the fit's lease did not list this worker at the last look. */
  orphaned: boolean;
}

export class JobRunner {
  private readonly fits: Map<string, FitState> = new Map();
  private readonly memory: WorkerMemory;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly id: string,
    private readonly broker: Broker,
    private readonly folder: Folder,
    private readonly execution: ExecutionOptions,
    private readonly log: (line: string) => void,
  ) {
    this.memory = new WorkerMemory(execution.memoryLimit);
  }

  async answer(envelope: Envelope): Promise<void> {
    const { fit, call } = addressOf(envelope);
    const state: FitState = this.fits.get(fit) ?? {
      shards: new Map(),
      latest: { call: -1 },
      ending: new AbortController(),
      orphaned: false,
    };
    this.fits.set(fit, state);
    // A fit sends its next job only once it has the reply, so an older job is a late copy.
    if (call <= state.latest.call) {
      if (call === state.latest.call && state.latest.reply)
        await this.broker.send(queueOf.fit(fit), state.latest.reply);
      return;
    }
    const latest: FitState['latest'] = { call };
    state.latest = latest;
    let reply: Reply;
    try {
      const job = readJob(envelope);
      if (job.task.name === 'release') return await this.release(fit, true);
      reply = { call, ...(await this.inTurn(() => this.run(job, state))) };
    } catch (error) {
      if (state.ending.signal.aborted) return;
      const known = error instanceof InputError || error instanceof DeviceError;
      const portable = toPortable(known ? error : { code: 'worker-failed', message: messageOf(error) });
      reply = { call, error: { ...portable, isInput: error instanceof InputError } };
      this.log(`A job failed: ${messageOf(error)}`);
    }
    latest.reply = pack(fit, reply);
    if (!state.ending.signal.aborted) await this.broker.send(queueOf.fit(fit), latest.reply);
  }

  /** Frees what belongs to a fit that has ended, or has dropped this worker. */
  async releaseOrphans(): Promise<void> {
    for (const [fit, state] of this.fits) {
      const [members] = (await withTimeout(1000, Promise.all([this.broker.presence.membersOf(fit)]))) ?? [[this.id]];
      const isOut = !members?.includes(this.id);
      if (isOut && state.orphaned) await this.release(fit, members === null);
      state.orphaned = isOut;
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.fits.keys()].map((fit) => this.release(fit, false)));
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const running = this.turn.then(work);
    this.turn = running.catch(() => {});
    return running;
  }

  private async run(job: Job, state: FitState): Promise<Pick<Reply, 'results' | 'times'>> {
    const { task } = job;
    if (task.name === 'list') {
      for (const { out } of job.shards) if (out) await this.folder.locate(out);
      return { results: await Promise.all(task.patterns.map((pattern) => this.folder.list(pattern))) };
    }
    for (const key of job.moved ?? []) {
      await state.shards.get(key)?.close();
      state.shards.delete(key);
    }
    const results: unknown[] = [];
    const times: number[] = [];
    for (const request of job.shards) {
      const began = performance.now();
      try {
        state.ending.signal.throwIfAborted();
        results.push(await this.runOn(job, request, state));
      } catch (error) {
        if (!(error instanceof InputError) || error.message.includes(request.path)) throw error;
        const { code, parts, details } = toPortable(error);
        const place = request.piece?.from
          ? `the piece of ${request.path} after its ${request.piece.before} first rows or lines`
          : request.path;
        throw new InputError(code, phrase`In ${place}: ${parts}`, details);
      }
      times.push(performance.now() - began);
    }
    return { results, times };
  }

  private async runOn(job: Job, request: ShardRequest, state: FitState): Promise<unknown> {
    const { task, fit, source } = job;
    if (task.name === 'cut') {
      const table = await openFile(await this.folder.toRead(request.path), source);
      return Promise.resolve(table.pieces?.cut(task.bytes) ?? []).finally(table.close);
    }
    const shard = await this.shard(job, request, state).catch((error) =>
      task.name === 'open' && error.code === 'no-rows' ? null : Promise.reject(error),
    );
    if (!shard) return null;
    if (!request.out) return runTask(task as ShardTask, { shard, source, request });

    const out = await this.folder.toWrite(request.out);
    const draft = join(dirname(out), `.${randomUUID()}-${basename(out)}`);
    try {
      const counts = await runTask(task as ShardTask, { shard, source, request: { ...request, out: draft } });
      // A worker that wakes after it was dropped must not write over what came since.
      if ((await this.broker.presence.membersOf(fit))?.includes(this.id)) await rename(draft, out);
      else void this.release(fit, false);
      return counts;
    } finally {
      await rm(draft, { force: true });
    }
  }

  private async shard({ source }: Job, request: ShardRequest, { shards, ending }: FitState): Promise<Shard> {
    const { path, piece, digest } = request;
    let shard = shards.get(keyOf(request));
    if (!shard) {
      const held = [...this.fits.values()].reduce((total, state) => total + state.shards.size, 0);
      const execution = {
        ...this.execution,
        checkCancelled: createCancellationCheck(ending.signal),
        ...(held >= THREADED_SHARDS && { threads: 1 }),
      };
      shard = await Shard.open(await this.folder.toRead(path), request, source, execution, this.memory);
      shards.set(keyOf(request), shard);
      this.log(`Read ${piece ? 'a piece of ' : ''}${path}: ${count(shard.data.rows, 'row')}`);
    }
    if (digest && digest !== shard.digest)
      throw new InputError('source-changed', `${path} differs from what another worker read. Give all the same files.`);
    return shard;
  }

  /** Forgets a fit. If it `isOver`, late replies may have made its queue again, which is removed too. */
  private async release(fit: string, isOver: boolean): Promise<void> {
    const state = this.fits.get(fit);
    this.fits.delete(fit);
    state?.ending.abort();
    await this.inTurn(async () => {
      for (const shard of state?.shards.values() ?? []) await shard.close();
    });
    if (isOver) await this.broker.remove(queueOf.fit(fit));
  }
}
