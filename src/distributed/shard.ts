/** One file of one fit, on a worker. It is read once, and what is made of it stays for the next job. */

import { slotWeights } from '../algorithms/categorical/categories/slots.js';
import { findAlgorithm, loadModel } from '../algorithms/registry.js';
import { openSession, scannersFor } from '../backends/open.js';
import { Codebook, MAX_CATEGORIES } from '../data/codebook.js';
import type { DataStats } from '../data/contracts.js';
import { Dataset } from '../data/dataset.js';
import type { Frame } from '../data/frame.js';
import { toInput } from '../data/input.js';
import type { Category } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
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
import { type FileData, readFile, tableOf } from '../io/read.js';
import { writeLabels } from '../io/write.js';
import { Checksum } from '../math/checksum.js';
import { countLabels, type LabelCounts, labelRows } from '../model/labelling.js';
import type { Model } from '../model/model.js';
import { predictorOf } from '../model/predict.js';
import { show } from '../text.js';
import type { Job, ShardRequest, Source, Task } from './jobs.js';
import { LastValueCache } from './last-value-cache.js';

/** What each task gives for a shard. All weights are the data's own. */
export interface Results {
  open: {
    columns: readonly string[];
    features: readonly string[];
    rows: number;
    categories?: readonly (readonly Category[])[];
    digest: string;
    warnings: Portable[];
  };
  stats: Pick<DataStats, 'rows' | 'totalWeight' | 'min' | 'max' | 'sum'> & {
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

export class Shard {
  private readonly collected: LastValueCache<DataStats> = new LastValueCache();
  private readonly loaded: LastValueCache<Session> = new LastValueCache((session) => session.close());
  private readonly totals: LastValueCache<ArrayLike<number>> = new LastValueCache();
  private readonly warnings: Warning[] = [];

  private constructor(
    readonly data: FileData,
    readonly digest: string,
    private readonly execution: Execution,
  ) {}

  static async open(file: string, { read }: Source, execution: Execution): Promise<Shard> {
    const options = { ...read, memoryLimit: execution.memoryLimit };
    const data = await readFile(file, options, () => options, true);
    const digest = new Checksum().addJson([data.features, data.categories]).addNumbers(data.weights ?? []);
    for await (const chunk of data.chunks()) {
      digest.addNumbers(chunk.data);
      await execution.checkCancelled();
    }
    return new Shard(data, String(digest), execution);
  }

  /** The bytes that the shard holds in memory, roughly: its rows as they were parsed, and a back end's copy or window. */
  get bytes(): number {
    const { parsed, resident, window } = budgetOf(this.execution.memoryLimit);
    const cells = this.data.rows * this.data.features.length;
    return Math.min(8 * cells, parsed) + (4 * cells <= resident ? 4 * cells : 2 * window);
  }

  async close(): Promise<void> {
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
    const algorithm = findAlgorithm(source.algorithm);
    const stats = await this.stats(algorithm, source);
    const execution = {
      ...this.execution,
      backend: source.backend === 'auto' ? this.execution.backend : source.backend,
    };
    if ('model' in task) {
      const model = loadModel(task.model);
      return task.name === 'below'
        ? this.below(algorithm, model, stats, execution, task.thresholds)
        : this.label(algorithm, model, stats, execution, out);
    }
    if (!('frame' in task)) {
      const { rows, totalWeight, min, max, sum, skipped, spaced } = stats;
      return {
        rows,
        totalWeight,
        min,
        max,
        sum,
        skipped: skipped.length,
        counted: spaced.counted,
        spaced: spaced.rows,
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
      openSession(dataset, task.clusters, execution, this.warnings),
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
      rows,
      categories,
      digest: this.digest,
      warnings: warnings.map(toPortable),
    };
  }

  private stats(algorithm: Algorithm, { options, features, categories }: Source): Promise<DataStats> {
    return this.collected.get([features, categories], () => {
      const settings = resolveSettings(algorithm, options);
      const input = toInput(this.data, { features, codebook: categories && new Codebook(categories) });
      return collectStats(
        withRowSteps(input, algorithm.embedding?.({ ...settings }) ?? null),
        this.data.weights ?? null,
        settings.missing,
        this.execution.checkCancelled,
        scannersFor(this.execution),
      );
    });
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
      await this.loaded.clear();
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

  private async label(
    algorithm: Algorithm,
    model: Model,
    stats: DataStats,
    execution: Execution,
    out?: string,
  ): Promise<Results['label']> {
    await this.loaded.clear();
    const dataset = this.dataset(stats, model.frame);
    const predictor = predictorOf(algorithm, model);
    const { threads, memoryLimit } = execution;
    if (out) await writeLabels(out, this.data, model, { threads, memoryLimit, backend: execution.backend });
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
