/** One file of one fit, on a worker. It is read once, and what is made of it stays for the next job. */

import { slotWeights } from '../algorithms/categorical/categories/slots.js';
import type { Algorithm } from '../algorithms/define.js';
import { findAlgorithm } from '../algorithms/registry.js';
import type { Venue } from '../backends/host-rows.js';
import { openSession } from '../backends/open.js';
import { Codebook, MAX_CATEGORIES } from '../data/codebook.js';
import { Dataset } from '../data/dataset.js';
import { embedInput } from '../data/embedding.js';
import type { Frame } from '../data/frame.js';
import { toInput } from '../data/input.js';
import type { Category } from '../data/matrix.js';
import { budgetOf } from '../data/memory.js';
import type { Sample } from '../data/points.js';
import { sumMoments } from '../data/scaling.js';
import { type Survey, surveyData } from '../data/stats.js';
import { metricCount, type Sums } from '../engine/passes.js';
import { distinctRows, drawAt } from '../engine/sample.js';
import type { BackendName, Session } from '../engine/session.js';
import { InputError, type Warning } from '../errors.js';
import { resolveSettings } from '../fitting/settings.js';
import { type FileData, readFile, tableOf } from '../io/read.js';
import { writeLabels } from '../io/write.js';
import { Digest } from '../math/checksum.js';
import { type Counts, countLabels, labelRows } from '../model/labelling.js';
import { loadModel } from '../model/load.js';
import type { Model } from '../model/model.js';
import { keptOf } from '../model/predict.js';
import { show } from '../text.js';
import type { Job, ShardOrder, Source, Task } from './jobs.js';
import { Latest } from './last-value-cache.js';

/** What each task gives for a shard. All weights are the data's own. */
export interface Results {
  open: {
    columns: readonly string[];
    features: readonly string[];
    rows: number;
    categories?: readonly (readonly Category[])[];
    digest: string;
    warnings: Warning[];
  };
  survey: Pick<Survey, 'rows' | 'totalWeight' | 'min' | 'max' | 'sum'> & {
    skipped: number;
    counted: number;
    typical: ArrayLike<number>[];
  };
  moments: Float64Array[];
  slots: Float64Array;
  distinct: Sample;
  draw: Sample & { expected: number };
  load: { backend: BackendName; epsilon: number; warnings: Warning[] };
  sweep: Sums;
  /** The weight of the rows whose typicalities add up to no more than each threshold. */
  below: Float64Array;
  label: Counts & { backend?: BackendName };
}

export type ShardTask = Task & { name: keyof Results };

export class Shard {
  private readonly surveyed: Latest<Survey> = new Latest();
  private readonly loaded: Latest<Session> = new Latest((session) => session.close());
  private readonly totals: Latest<ArrayLike<number>> = new Latest();
  private readonly warnings: Warning[] = [];

  private constructor(
    readonly data: FileData,
    readonly digest: string,
    private readonly venue: Venue,
  ) {}

  static async open(file: string, { read }: Source, venue: Venue): Promise<Shard> {
    const options = { ...read, memoryLimit: venue.memoryLimit };
    const data = await readFile(file, options, () => options, true);
    const digest = new Digest().addJson([data.features, data.categories]).addNumbers(data.weights ?? []);
    for await (const chunk of data.chunks()) {
      digest.addNumbers(chunk.data);
      await venue.pulse();
    }
    return new Shard(data, String(digest), venue);
  }

  /** About what it holds in memory: its rows as they were parsed, and a back end's copy or window. */
  get bytes(): number {
    const { parsed, resident, window } = budgetOf(this.venue.memoryLimit);
    const cells = this.data.rows * this.data.features.length;
    return Math.min(8 * cells, parsed) + (4 * cells <= resident ? 4 * cells : 2 * window);
  }

  async close(): Promise<void> {
    await this.loaded.clear();
    this.data.close();
  }

  /** `out` has been checked. Null stands for a shard that has no complete row to give a result. */
  async run(
    { source }: Job,
    task: ShardTask,
    { places = null, out }: ShardOrder,
  ): Promise<Results[keyof Results] | null> {
    if (task.name === 'open') return this.describe();
    const algorithm = findAlgorithm(source.algorithm);
    const survey = await this.survey(algorithm, source);
    const venue = { ...this.venue, backend: source.backend === 'auto' ? this.venue.backend : source.backend };
    if ('model' in task) {
      const model = loadModel(task.model);
      return task.name === 'below'
        ? this.below(algorithm, model, survey, venue, task.thresholds)
        : this.label(algorithm, model, survey, venue, out);
    }
    if (!('frame' in task)) {
      const { rows, totalWeight, min, max, sum, skipped, typical } = survey;
      return {
        rows,
        totalWeight,
        min,
        max,
        sum,
        skipped: skipped.length,
        counted: typical.counted,
        typical: typical.rows,
      };
    }
    const dataset = this.dataset(survey, task.frame);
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
        : own((await slotWeights(dataset)).map((rows) => rows * dataset.oneRow));
    }
    if (task.name === 'distinct') {
      const found = await distinctRows(dataset, task.clusters);
      return { ...found, weights: own(found.weights) };
    }
    const session = await this.loaded.get([task.frame, task.clusters], () =>
      openSession(dataset, task.clusters, venue, this.warnings),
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
    return { columns: tableOf(this.data).columns, features, rows, categories, digest: this.digest, warnings };
  }

  private survey(algorithm: Algorithm, { options, features, categories }: Source): Promise<Survey> {
    return this.surveyed.get([features, categories], () => {
      const settings = resolveSettings(algorithm, options);
      const input = toInput(this.data, { features, codebook: categories && new Codebook(categories) });
      return surveyData(
        embedInput(input, algorithm.embedding?.({ ...settings }) ?? null),
        this.data.weights ?? null,
        settings.missing,
        this.venue.pulse,
      );
    });
  }

  private dataset(survey: Survey, frame: Frame): Dataset {
    if (frame.offset.length !== survey.features || frame.scale.length !== survey.features)
      throw new InputError('invalid-job', "A job's frame does not fit its shard.");
    return new Dataset(survey, frame, this.venue.pulse);
  }

  private async below(
    algorithm: Algorithm,
    model: Model,
    survey: Survey,
    venue: Venue,
    thresholds: Float64Array,
  ): Promise<Float64Array> {
    const dataset = this.dataset(survey, model.frame);
    const weights = new Float64Array(thresholds.length + 1);
    if (dataset.rows === 0) return weights.subarray(1);
    const totals = await this.totals.get(model.centers, async () => {
      await this.loaded.clear();
      const labeller = await algorithm.form.labeller(keptOf(algorithm, model), dataset, venue, []);
      const into = { labels: new Int32Array(dataset.rows), totals: new Float32Array(dataset.rows) };
      await labeller.assign(into).finally(() => labeller.close());
      return into.totals;
    });
    for (let row = 0, gaps = 0; row < survey.rows; row++) {
      if (survey.skipped[gaps] === row) gaps++;
      else weights[firstAtLeast(thresholds, totals[row - gaps])] += survey.weights?.[row] ?? 1;
    }
    for (let at = 1; at < weights.length; at++) weights[at] += weights[at - 1];
    return weights.subarray(0, -1);
  }

  private async label(
    algorithm: Algorithm,
    model: Model,
    survey: Survey,
    venue: Venue,
    out?: string,
  ): Promise<Results['label']> {
    await this.loaded.clear();
    const dataset = this.dataset(survey, model.frame);
    const kept = keptOf(algorithm, model);
    const { threads, memoryLimit } = venue;
    if (out) await writeLabels(out, this.data, model, { threads, memoryLimit, backend: venue.backend });
    if (dataset.rows === 0) return { sizes: model.sizes.map(() => 0), outliers: 0, skipped: survey.rows };
    const labeller = await algorithm.form.labeller(kept, dataset, venue, []);
    const { labels } = await labelRows(labeller, dataset, kept, {
      outlierThreshold: model.params.outlierThreshold,
    }).finally(() => labeller.close());
    return { ...countLabels(labels, model.clusters, survey.skipped.length), backend: labeller.backend };
  }
}

/** Of sorted values. Their length if there is none. */
function firstAtLeast(values: Float64Array, least: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}
