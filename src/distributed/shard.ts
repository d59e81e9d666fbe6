/** One file of one fit, or a piece of one, on a worker. It is read once, and what is made of it stays for the next job. */

import { slotWeights } from '../algorithms/categorical/categories/slots.js';
import { findAlgorithm, loadModel } from '../algorithms/registry.js';
import { openSession, scannersFor } from '../backends/open.js';
import { threadsFor } from '../backends/simd/thread-pool.js';
import { Codebook, MAX_CATEGORIES } from '../data/codebook.js';
import type { DataStats } from '../data/contracts.js';
import { Dataset } from '../data/dataset.js';
import { applyEncoding, type CountedColumn, countColumn } from '../data/encoding.js';
import type { Frame } from '../data/frame.js';
import { toInput } from '../data/input.js';
import type { Category, OtherColumns } from '../data/matrix.js';
import type { Sample } from '../data/points.js';
import { withRowSteps } from '../data/row-steps.js';
import { sumMoments } from '../data/scaling.js';
import { collectStats } from '../data/stats.js';
import { metricCount, type Sums } from '../engine/passes.js';
import { distinctRows, drawAt } from '../engine/sample.js';
import type { Execution } from '../engine/select.js';
import type { BackendName, Session } from '../engine/session.js';
import { InputError, type Portable, toPortable, type Warning } from '../errors.js';
import type { Algorithm } from '../fitting/algorithm.js';
import { resolveSettings } from '../fitting/settings.js';
import { withPartition } from '../io/formats/folder.js';
import { openTable } from '../io/open.js';
import { READ_OPTIONS, type ReadOptions } from '../io/options.js';
import { type FileData, readOpened, tableOf } from '../io/read.js';
import type { Table } from '../io/table.js';
import { type WriteOptions, writeLabelled } from '../io/write.js';
import { Checksum } from '../math/checksum.js';
import { keepOrSkip } from '../model/gaps.js';
import { countLabels, type LabelCounts, labelRows } from '../model/labelling.js';
import type { Model } from '../model/model.js';
import { predictorOf } from '../model/predict.js';
import { resolveOptions } from '../option-spec.js';
import { show } from '../text.js';
import type { Job, ShardRequest, Source, Task } from './jobs.js';
import { LastValueCache } from './last-value-cache.js';
import type { WorkerMemory } from './worker-memory.js';

/** What each task gives for a shard. All weights are the data's own. */
export interface Results {
  open: {
    columns: readonly string[];
    features: readonly string[];
    /** The columns of text. */
    text: readonly string[];
    rows: number;
    categories?: readonly (readonly Category[])[];
    digest: string;
    warnings: Portable[];
  };
  count: (CountedColumn | null)[];
  stats: Pick<DataStats, 'rows' | 'totalWeight' | 'min' | 'max' | 'sum' | 'moments' | 'hasGaps'> & {
    skipped: number;
    counted: number;
    spaced: ArrayLike<number>[];
  };
  moments: Float64Array[];
  slots: Float64Array;
  distinct: Sample;
  draw: Sample & { expected: number };
  load: { backend: BackendName; epsilon: number; warnings: Warning[] };
  sweep: Sums;
  /** The weight of the rows whose typicalities add up to no more than each threshold. */
  below: Float64Array;
  label: LabelCounts & { backend?: BackendName };
}

export type ShardTask = Task & { name: keyof Results };

/** What a back end holds beside a shard's rows: for itself, and for each more thread. */
const OVERHEAD_BYTES = { session: 2 ** 20, thread: 12 * 2 ** 20 };
/** The bytes of a value on a back end, with what k-means keeps about it. */
const VALUE_BYTES = 5;

/** Opens a shard's file. A packed one is unpacked to disk. */
export function openFile(file: string, { read }: Source): Promise<Table> {
  return openTable(file, resolveOptions<ReadOptions>('readTable', READ_OPTIONS, read), 0);
}

export class Shard {
  private readonly collected: LastValueCache<DataStats> = new LastValueCache();
  private readonly loaded: LastValueCache<Session> = new LastValueCache((session) => session.close());
  private readonly totals: LastValueCache<ArrayLike<number>> = new LastValueCache();
  private readonly warnings: Warning[] = [];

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
    const data = await readOpened(withPartition(own, part ?? ''), () => source.read, budget);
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

  /** Runs a task on the shard. The path `out` must have been checked. Gives null if the shard has no complete row. */
  async run(
    { source }: Job,
    task: ShardTask,
    { places = null, out }: ShardRequest,
  ): Promise<Results[keyof Results] | null> {
    if (task.name === 'open') return this.describe();
    if (task.name === 'count')
      return (await (this.data.otherColumns as OtherColumns).read(task.columns)).map(countColumn);
    const algorithm = findAlgorithm(source.algorithm);
    const execution = {
      ...this.execution,
      memoryLimit: this.memory.passingLimit(source.features?.length ?? 0),
      backend: source.backend === 'auto' ? this.execution.backend : source.backend,
    };
    if (task.name === 'label' && out) return this.write(out, loadModel(task.model), { ...task.written, ...execution });
    const stats = await this.stats(algorithm, source);
    if ('model' in task) {
      const model = loadModel(task.model);
      return task.name === 'below'
        ? this.below(algorithm, model, stats, execution, task.thresholds)
        : this.label(algorithm, model, stats, execution);
    }
    if (!('frame' in task)) {
      const { rows, totalWeight, min, max, sum, skipped, spaced, moments, hasGaps } = stats;
      return {
        rows,
        totalWeight,
        min,
        max,
        sum,
        moments,
        hasGaps,
        skipped: skipped.length,
        counted: spaced.counted,
        spaced: spaced.rows.map((row) => Float64Array.from(row)),
      };
    }
    const dataset = this.dataset(stats, task.frame);
    if (dataset.rows === 0) return null;
    const { weightUnit } = dataset;
    const own = (values: Float64Array): Float64Array => values.map((value) => value * weightUnit);
    if (task.name === 'draw') {
      const drawn = await drawAt(dataset, { ...task, totalWeight: task.totalWeight / weightUnit }, places);
      return { ...drawn, weights: own(drawn.weights) };
    }
    if (!('clusters' in task)) {
      return task.name === 'moments'
        ? (await sumMoments(dataset)).map(own)
        : own((await slotWeights(dataset)).map((rows) => rows * dataset.unitWeight));
    }
    if (task.name === 'distinct') {
      const found = await distinctRows(dataset, task.clusters);
      return { ...found, weights: own(found.weights) };
    }
    const session = await this.loaded.get([task.frame, task.clusters], () =>
      this.load(dataset, task.clusters, execution),
    );
    if (task.name !== 'sweep') return { backend: session.backend, epsilon: session.epsilon, warnings: this.warnings };
    const { clusters, centers, metric, scalars } = task.prototypes;
    const fits =
      centers.length === clusters * dataset.features &&
      metric.length >= clusters * metricCount(task.recipe, dataset.features, dataset.categories);
    if (!fits || scalars.some(({ length }) => length !== clusters))
      throw new InputError('invalid-job', "A job's prototypes do not fit its shard.");
    const { tallies, moments } = await session.sweep(task.recipe, task.prototypes);
    return { tallies: tallies.map(own), moments: own(moments) };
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
    return openSession(dataset, clusters, { ...execution, memoryLimit }, this.warnings);
  }

  private async unload(): Promise<void> {
    await this.loaded.clear();
    this.memory.set(this, 'resident', 0);
  }

  private describe(): Results['open'] {
    const { features, rows, categories, warnings } = this.data;
    const crowded = features.find((_, col) => (categories?.[col].length ?? 0) > MAX_CATEGORIES);
    if (crowded)
      throw new InputError(
        'too-many-categories',
        `Column ${show(crowded)} has over ${MAX_CATEGORIES} categories. Leave it out.`,
      );
    return {
      columns: tableOf(this.data).columns,
      features,
      text: this.data.otherColumns?.text ?? [],
      rows,
      categories,
      digest: this.digest,
      warnings: warnings.map(toPortable),
    };
  }

  private async stats(
    algorithm: Algorithm,
    { options, features, categories, encoding, hasGaps }: Source,
  ): Promise<DataStats> {
    // A fit settles its features before it asks for statistics.
    const stats = await this.collected.get(features?.length, async () => {
      const settings = resolveSettings(algorithm, options);
      const input = encoding
        ? await applyEncoding(this.data, features ?? [], encoding)
        : toInput(this.data, { features, codebook: categories && new Codebook(categories) });
      return collectStats(
        withRowSteps(input, algorithm.embedding?.({ ...settings }) ?? null),
        this.data.weights ?? null,
        settings.missing,
        this.execution.checkCancelled,
        scannersFor(this.execution),
      );
    });
    // All shards take the passes for gaps if any has some.
    stats.hasGaps ||= hasGaps;
    return stats;
  }

  private dataset(stats: DataStats, frame: Frame): Dataset {
    if (frame.offset.length !== stats.features || frame.scale.length !== stats.features)
      throw new InputError('invalid-job', "A job's frame does not fit its shard.");
    return new Dataset(stats, frame, this.execution.checkCancelled);
  }

  private async below(
    algorithm: Algorithm,
    model: Model,
    stats: DataStats,
    execution: Execution,
    thresholds: Float64Array,
  ): Promise<Float64Array> {
    const dataset = this.dataset(stats, model.frame);
    const weights = new Float64Array(thresholds.length + 1);
    if (dataset.rows === 0) return weights.subarray(1);
    const totals = await this.totals.get(model.centers, async () => {
      await this.unload();
      const labeller = await algorithm.representation.labeller(predictorOf(algorithm, model), dataset, execution, []);
      const into = { labels: new Int32Array(dataset.rows), totals: new Float32Array(dataset.rows) };
      await labeller.assign(into).finally(() => labeller.close());
      return into.totals;
    });
    for (let row = 0, gaps = 0; row < stats.rows; row++) {
      if (stats.skipped[gaps] === row) gaps++;
      else weights[firstAtLeast(thresholds, totals[row - gaps])] += stats.weights?.[row] ?? 1;
    }
    for (let at = 1; at < weights.length; at++) weights[at] += weights[at - 1];
    return weights.subarray(0, -1);
  }

  /** Labels the rows as it writes them. */
  private async write(
    out: string,
    model: Model,
    { top, keep, distances, backend, threads, memoryLimit }: WriteOptions,
  ): Promise<Results['label']> {
    await this.unload();
    const options = { top, keep, distances, backend, threads, memoryLimit, missing: keepOrSkip(model.params.missing) };
    const labelled = await writeLabelled(out, this.data, model, options);
    return { ...countLabels(labelled.labels, model.clusters, labelled.skipped), backend: labelled.backend };
  }

  private async label(
    algorithm: Algorithm,
    model: Model,
    stats: DataStats,
    execution: Execution,
  ): Promise<Results['label']> {
    await this.unload();
    const dataset = this.dataset(stats, model.frame);
    const predictor = predictorOf(algorithm, model);
    if (dataset.rows === 0) return { sizes: model.sizes.map(() => 0), outliers: 0, skipped: stats.rows };
    const labeller = await algorithm.representation.labeller(predictor, dataset, execution, []);
    const { labels } = await labelRows(labeller, dataset, predictor, {
      outlierThreshold: model.params.outlierThreshold,
    }).finally(() => labeller.close());
    return { ...countLabels(labels, model.clusters, stats.skipped.length), backend: labeller.backend };
  }
}

/** The index of the first of some sorted values that is at least `least`, or their length if there is none. */
function firstAtLeast(values: Float64Array, least: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}
