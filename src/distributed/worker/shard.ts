/** One file of a fit, or a piece of one, on a worker. It is read once, and stays for the next job. */

import { findAlgorithm } from '../../algorithms/registry.js';
import { openSession } from '../../backends/open.js';
import { threadsFor } from '../../backends/simd/thread-pool.js';
import { Codebook } from '../../data/columns/codebook.js';
import type { Dataset } from '../../data/dataset.js';
import type { Frame } from '../../data/frame.js';
import type { Reading } from '../../data/sources/reading.js';
import { listTransforms } from '../../data/transforms/list.js';
import { USUAL_FIT } from '../../engine/outlook.js';
import type { Execution } from '../../engine/select.js';
import type { Session } from '../../engine/session.js';
import { InputError, type Warning } from '../../errors.js';
import { MAX_CLUSTERS } from '../../fitting/options/common.js';
import { resolveSettings } from '../../fitting/options/settings.js';
import { READ_OPTIONS, type ReadOptions } from '../../io/options.js';
import { withPartition } from '../../io/reading/folder.js';
import { openTable } from '../../io/reading/open.js';
import { type FileData, readOpened } from '../../io/reading/read.js';
import type { Table } from '../../io/table.js';
import { Checksum } from '../../math/checksum.js';
import { resolveOptions } from '../../option-spec.js';
import { HostRows } from '../../rows/host-rows.js';
import type { MeasuredRows } from '../../rows/rows.js';
import type { ShardRequest, Source } from '../transport/jobs.js';
import { LastValueCache } from './last-value-cache.js';
import type { WorkerMemory } from './memory.js';

/** What a back end holds beside a shard's rows: for itself, and for each more thread. */
const OVERHEAD_BYTES = { session: 2 ** 20, thread: 12 * 2 ** 20 };
/** The bytes of a value on a back end, with what k-means keeps about it. */
const VALUE_BYTES = 5;

/** Opens a shard's file. A packed one is unpacked to disk. */
export function openFile(file: string, { read }: Source): Promise<Table> {
  return openTable(file, resolveOptions<ReadOptions>('readTable', READ_OPTIONS, read), 0);
}

function checkFrame({ offset, scale }: Frame, { features }: Dataset): void {
  if (offset.length !== features || scale.length !== features)
    throw new InputError('invalid-job', "A job's frame does not fit its shard.");
}

/** Refuses centers that are not from 1 to `most` whole rows of a data set. */
export function checkCenters({ length }: Float64Array, { features }: Dataset, most: number): void {
  if (length === 0 || length % features !== 0 || length > most * features)
    throw new InputError('invalid-job', "A job's centers do not fit its shard.");
}

export class Shard {
  private readonly measured: LastValueCache<MeasuredRows> = new LastValueCache();
  private readonly loaded: LastValueCache<Session> = new LastValueCache((session) => session.close());
  /** Each row's sum of typicalities, under the latest model. */
  readonly totals: LastValueCache<ArrayLike<number>> = new LastValueCache();
  /** The warnings of the shard's back end. */
  readonly warnings: Warning[] = [];

  private constructor(
    readonly data: FileData,
    readonly digest: string,
    private readonly execution: Execution,
    private readonly memory: WorkerMemory,
  ) {}

  static async open(
    file: string,
    { part, piece }: ShardRequest,
    source: Source,
    execution: Execution,
    memory: WorkerMemory,
  ): Promise<Shard> {
    const whole = await openFile(file, source);
    const own = piece && whole.pieces ? { ...whole.pieces.open(piece), close: whole.close } : whole;
    const budget = memory.free('parsed');
    const data = await readOpened(withPartition(own, part ?? ''), {}, () => source.read, budget);
    const digest = new Checksum().addJson([data.features, data.categories]).addNumbers(data.weights ?? []);
    for await (const chunk of data.chunks()) {
      digest.addNumbers(chunk.data);
      await execution.checkCancelled();
    }
    const shard = new Shard(data, String(digest), execution, memory);
    // Parsed rows are kept in whole pages of a megabyte.
    if (own.denseRows === undefined)
      memory.set(
        shard,
        'parsed',
        Math.min(budget, 8 * data.rows * Math.max(own.columns.length, data.features.length) + 2 ** 20),
      );
    return shard;
  }

  async close(): Promise<void> {
    this.memory.release(this);
    await this.loaded.clear();
    this.data.close();
  }

  /** How a job's passes run: on the back end that its fit names, or else on the worker's own. */
  executionFor({ backend, features }: Source): Execution {
    return {
      ...this.execution,
      memoryLimit: this.memory.passingLimit(features?.length ?? 0),
      backend: backend === 'auto' ? this.execution.backend : backend,
    };
  }

  async measure({
    algorithm: name,
    options,
    features,
    categories,
    encoding = [],
    hasMissing,
    fences = [],
  }: Source): Promise<MeasuredRows> {
    // A fit settles its features before it asks for statistics.
    const measured = await this.measured.get([features?.length, fences.length], async () => {
      const algorithm = findAlgorithm(name);
      const settings = resolveSettings(algorithm, options);
      const reading: Reading = {
        features,
        codebook: categories && new Codebook(categories),
        transforms: listTransforms(
          { encode: encoding.length > 0, log: settings.log },
          algorithm.transform?.({ ...settings }) ?? null,
        ),
        fixed: { width: (features ?? this.data.features).length, encoding },
      };
      const request = { reading, weights: this.data.weights ?? null, missing: settings.missing, clusters: 1 };
      const call = {
        execution: { ...this.execution, memoryLimit: this.memory.passingLimit(features?.length ?? 0) },
        warnings: [],
        defer() {},
      };
      let rows = await new HostRows(this.data).measure(request, { ...call, execution: this.execution });
      for (const fence of rows.rows > 0 ? fences : []) {
        checkFrame(fence.frame, rows);
        checkCenters(fence.centers, rows, MAX_CLUSTERS);
        rows = (await rows.source.fenceOff(rows.inFrame(fence.frame), fence, request, call)).measured;
      }
      return rows;
    });
    // All shards take the passes for missing values if any has some.
    if (hasMissing) measured.stats.hasMissing = true;
    return measured;
  }

  async dataset(source: Source, frame: Frame): Promise<MeasuredRows> {
    const measured = await this.measure(source);
    checkFrame(frame, measured);
    return measured.inFrame(frame);
  }

  session(source: Source, dataset: Dataset, clusters: number): Promise<Session> {
    return this.loaded.get([dataset.frame, clusters], () => this.load(dataset, clusters, this.executionFor(source)));
  }

  async unload(): Promise<void> {
    await this.loaded.clear();
    this.memory.set(this, 'resident', 0);
  }

  /** Puts the rows on a back end: for good if the worker has room, and otherwise until the next such shard's turn. */
  private async load(dataset: Dataset, clusters: number, execution: Execution): Promise<Session> {
    const { memory } = this;
    const { rows, features } = dataset;
    const threads = threadsFor(rows * (features + 4) * clusters, execution.threads);
    const bytes = VALUE_BYTES * rows * (features + 1) + OVERHEAD_BYTES.session + (threads - 1) * OVERHEAD_BYTES.thread;
    memory.set(this, 'resident', 0);
    const stays = bytes <= memory.free('resident');
    if (stays) memory.set(this, 'resident', bytes);
    const memoryLimit = stays ? memory.limit : await memory.takeTurn(this, features, () => this.loaded.clear());
    return openSession(dataset, clusters, { ...execution, memoryLimit, outlook: USUAL_FIT }, this.warnings);
  }
}
