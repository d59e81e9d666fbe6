/** What a worker does with one shard, for each task. */

import { findAlgorithm, loadModel } from '../../algorithms/registry.js';
import { MAX_CATEGORIES } from '../../data/columns/codebook.js';
import type { Dataset } from '../../data/dataset.js';
import type { Frame } from '../../data/frame.js';
import type { Category, OtherColumns } from '../../data/matrix.js';
import type { Sample } from '../../data/points.js';
import type { DataStats } from '../../data/stats/stats.js';
import { type CountedColumn, countColumn } from '../../data/transforms/encoding.js';
import { geometryCount, type Sums } from '../../engine/passes.js';
import type { BackendName } from '../../engine/session.js';
import { InputError, type Portable, toPortable, type Warning } from '../../errors.js';
import { tableOf } from '../../io/reading/read.js';
import type { WriteOptions } from '../../io/writing/labelled-table.js';
import { writeLabelled } from '../../io/writing/write.js';
import { predictorOf } from '../../model/input.js';
import { keepOrSkip } from '../../model/missing.js';
import type { Model } from '../../model/model.js';
import { drawAt } from '../../rows/draw.js';
import type { Labeller } from '../../rows/labelling.js';
import { countLabels, type LabelCounts, labelRows } from '../../rows/labelling.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { distinctRows } from '../../rows/sample.js';
import { show } from '../../text.js';
import type { ShardRequest, Source, Task } from '../transport/jobs.js';
import { checkCenters, type Shard } from './shard.js';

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
  stats: Pick<DataStats, 'rows' | 'totalWeight' | 'min' | 'max' | 'sum' | 'moments' | 'hasMissing'> & {
    skipped: number;
    counted: number;
    spaced: ArrayLike<number>[];
  };
  moments: Float64Array[];
  slots: Float64Array;
  distinct: Sample;
  draw: Sample & { expected: number };
  far: Sample;
  load: { backend: BackendName; epsilon: number; warnings: Warning[] };
  sweep: Sums;
  /** The weight of the rows whose typicalities add up to no more than each threshold. */
  below: Float64Array;
  label: LabelCounts & { backend?: BackendName };
}

export type ShardTask<Name extends keyof Results = keyof Results> = Task & { name: Name };

/** A shard, with what a job says of it. The request's path `out` must have been checked. */
interface Subject {
  shard: Shard;
  source: Source;
  request: ShardRequest;
}

type Runner<Name extends keyof Results> = (task: ShardTask<Name>, subject: Subject) => Promise<Results[Name] | null>;

/** Gives null if the task needs rows, and the shard has no complete one. */
export function runTask<Name extends keyof Results>(
  task: ShardTask<Name>,
  subject: Subject,
): Promise<Results[Name] | null> {
  return RUNNERS[task.name as Name](task, subject);
}

/** A runner of a task on the rows in the task's frame. */
function overRows<Framed extends { frame: Frame }, Result>(
  run: (task: Framed, dataset: MeasuredRows, subject: Subject) => Promise<Result>,
): (task: Framed, subject: Subject) => Promise<Result | null> {
  return async (task, subject) => {
    const dataset = await subject.shard.dataset(subject.source, task.frame);
    return dataset.rows === 0 ? null : run(task, dataset, subject);
  };
}

/** Weighted sums in the data's own weights, since each shard has a unit of its own. */
function inDataWeights(values: Float64Array, { weightUnit }: Dataset): Float64Array {
  return values.map((value) => value * weightUnit);
}

const RUNNERS: { [Name in keyof Results]: Runner<Name> } = {
  open: async (_, { shard }) => describe(shard),
  count: async ({ columns }, { shard }) =>
    (await (shard.data.otherColumns as OtherColumns).read(columns)).map(countColumn),
  async stats(_, { shard, source }) {
    const { rows, totalWeight, min, max, sum, skipped, spaced, moments, hasMissing } = (await shard.measure(source))
      .stats;
    const kept = { rows, totalWeight, min, max, sum, moments, hasMissing };
    return {
      ...kept,
      skipped: skipped.length,
      counted: spaced.counted,
      spaced: spaced.rows.map((row) => Float64Array.from(row)),
    };
  },
  moments: overRows(async (_, dataset) =>
    (await dataset.source.sumMoments(dataset)).map((sums) => inDataWeights(sums, dataset)),
  ),
  slots: overRows(async (_, dataset) =>
    inDataWeights(
      (await dataset.source.sumSlots(dataset)).map((rows) => rows * dataset.unitWeight),
      dataset,
    ),
  ),
  distinct: overRows(async ({ clusters }, dataset) => {
    const found = await distinctRows(dataset, clusters);
    return { ...found, weights: inDataWeights(found.weights, dataset) };
  }),
  draw: overRows(async (task, dataset, { request: { places = null } }) => {
    const drawn = await drawAt(dataset, {
      ...task,
      totalWeight: task.totalWeight / dataset.weightUnit,
      places,
      spareRows: 0,
    });
    return { ...drawn, weights: inDataWeights(drawn.weights, dataset) };
  }),
  far: overRows(async (task, dataset, { shard, source }) => {
    const { weightUnit } = dataset;
    checkCenters(task.centers, dataset, task.clusters);
    const draw = { ...task, base: task.base * weightUnit, perError: task.perError * weightUnit };
    const drawn = await dataset.source.drawFar(dataset, await shard.session(source, dataset, task.clusters), draw);
    return { ...drawn, weights: inDataWeights(drawn.weights, dataset) };
  }),
  load: overRows(async ({ clusters }, dataset, { shard, source }) => {
    const { backend, epsilon } = await shard.session(source, dataset, clusters);
    return { backend, epsilon, warnings: shard.warnings };
  }),
  sweep: overRows(sweep),
  below,
  label: ({ model, written }, subject) =>
    subject.request.out
      ? write(subject.request.out, loadModel(model), written, subject)
      : label(loadModel(model), subject),
};

function describe({ data, digest }: Shard): Results['open'] {
  const { features, rows, categories, warnings } = data;
  const crowded = features.find((_, col) => (categories?.[col].length ?? 0) > MAX_CATEGORIES);
  if (crowded)
    throw new InputError(
      'too-many-categories',
      `Column ${show(crowded)} has over ${MAX_CATEGORIES} categories. Leave it out.`,
    );
  const text = data.otherColumns?.text ?? [];
  return {
    columns: tableOf(data).columns,
    features,
    text,
    rows,
    categories,
    digest,
    warnings: warnings.map(toPortable),
  };
}

async function sweep(task: ShardTask<'sweep'>, dataset: MeasuredRows, { shard, source }: Subject): Promise<Sums> {
  const { recipe, prototypes } = task;
  const { clusters, centers, geometry, scalars } = prototypes;
  const fits =
    centers.length === clusters * dataset.features &&
    geometry.length >= clusters * geometryCount(recipe, dataset.features, dataset.categories);
  if (!fits || scalars.some(({ length }) => length !== clusters))
    throw new InputError('invalid-job', "A job's prototypes do not fit its shard.");
  const { tallies, moments } = await (await shard.session(source, dataset, task.clusters)).sweep(recipe, prototypes);
  return { tallies: tallies.map((sums) => inDataWeights(sums, dataset)), moments: inDataWeights(moments, dataset) };
}

/** Opens a labeller of the shard's rows, in place of the shard's session. */
async function openLabeller(model: Model, dataset: MeasuredRows, { shard, source }: Subject): Promise<Labeller> {
  const algorithm = findAlgorithm(source.algorithm);
  await shard.unload();
  return algorithm.representation.labeller(predictorOf(algorithm, model), dataset, shard.executionFor(source), []);
}

async function below({ model: saved, thresholds }: ShardTask<'below'>, subject: Subject): Promise<Float64Array> {
  const { shard, source } = subject;
  const model = loadModel(saved);
  const dataset = await shard.dataset(source, model.frame);
  const weights = new Float64Array(thresholds.length + 1);
  if (dataset.rows === 0) return weights.subarray(1);
  const totals = await shard.totals.get(model.centers, async () => {
    const labeller = await openLabeller(model, dataset, subject);
    const into = { labels: new Int32Array(dataset.rows), totals: new Float32Array(dataset.rows) };
    await labeller.assign(into).finally(() => labeller.close());
    return into.totals;
  });
  const { stats } = dataset;
  for (let row = 0, skipped = 0; row < stats.rows; row++) {
    if (stats.skipped[skipped] === row) skipped++;
    else weights[firstAtLeast(thresholds, totals[row - skipped])] += stats.weights?.[row] ?? 1;
  }
  for (let at = 1; at < weights.length; at++) weights[at] += weights[at - 1];
  return weights.subarray(0, -1);
}

async function label(model: Model, subject: Subject): Promise<Results['label']> {
  const { shard, source } = subject;
  const dataset = await shard.dataset(source, model.frame);
  const { stats } = dataset;
  if (dataset.rows === 0) return { sizes: model.sizes.map(() => 0), outliers: 0, skipped: stats.rows };
  const labeller = await openLabeller(model, dataset, subject);
  const { labels } = await labelRows(labeller, dataset, predictorOf(findAlgorithm(source.algorithm), model), {
    outlierThreshold: model.params.outlierThreshold,
  }).finally(() => labeller.close());
  return { ...countLabels(labels, model.clusters, stats.skipped.length), backend: labeller.backend };
}

/** Labels the rows as it writes them. */
async function write(
  out: string,
  model: Model,
  { top, keep, distances }: WriteOptions,
  { shard, source }: Subject,
): Promise<Results['label']> {
  await shard.unload();
  const { backend, threads, memoryLimit } = shard.executionFor(source);
  const options = { top, keep, distances, backend, threads, memoryLimit, missing: keepOrSkip(model.params.missing) };
  const labelled = await writeLabelled(out, shard.data, model, options);
  return { ...countLabels(labelled.labels, model.clusters, labelled.skipped), backend: labelled.backend };
}

/** The index of the first of some sorted values that is at least `least`, or their length if there is none. */
function firstAtLeast(values: Float64Array, least: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}
