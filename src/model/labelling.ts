import { datasetOf } from '../backends/host-rows.js';
import { openSession } from '../backends/open.js';
import type { Dataset } from '../data/dataset.js';
import type { Matrix } from '../data/matrix.js';
import type { Sample } from '../data/points.js';
import { insertSkippedRows } from '../data/stats/skipped-rows.js';
import { type Assignment, type Prototypes, type Recipe, RULES } from '../engine/passes.js';
import type { Execution } from '../engine/select.js';
import type { BackendName, Session } from '../engine/session.js';
import { InputError } from '../errors.js';
import { sum } from '../math/arrays.js';
import type { PartitionedRows } from '../metrics/indices.js';
import { phrase, setting } from '../phrase.js';
import { count } from '../text.js';
import type { Labeller, Predictor } from './representation.js';
import { thresholdAtRate } from './threshold.js';

export interface LabelRequest {
  /** A row whose typicalities add up to no more than this is an outlier. 0 makes none. */
  outlierThreshold?: number;
  /** Sets the threshold instead, so that this share of the weight is rejected. */
  rejectRate?: number;
  /** Whether memberships and typicalities are wanted. */
  soft?: boolean;
}

export interface RowLabels extends Omit<Assignment, 'totals'> {
  outlierThreshold?: number;
  /** With `top`: the cluster of each membership. */
  clusters?: Int32Array;
  distances?: Matrix['data'];
}

/** The size of what a model gives for each row. */
type OutputShape = Pick<Predictor, 'recipe'> & { centers: { length: number } };

export function sessionLabeller(session: Session, recipe: Recipe, prototypes: Prototypes): Labeller {
  return {
    get backend(): BackendName {
      return session.backend;
    },
    get epsilon(): number {
      return session.epsilon;
    },
    assign: (into) => session.assign(recipe, prototypes, into),
    assignToBuffers: async (into) => session.assignToBuffers?.(recipe, prototypes, into) ?? false,
    close: () => session.close(),
  };
}

/** The `assign` pass, with outliers labelled −1. */
async function assignRows(
  labeller: Labeller,
  rows: number,
  { recipe, centers }: OutputShape,
  { soft, outlierThreshold }: LabelRequest,
  thresholdOf: (totals: Matrix['data']) => number | undefined = () => outlierThreshold,
): Promise<RowLabels> {
  const Floats = labeller.epsilon === Number.EPSILON ? Float64Array : Float32Array;
  const { typical } = RULES[recipe.rule.name];
  const matrix = (wanted?: boolean): Matrix['data'] | undefined =>
    wanted ? allocateShares<Matrix['data']>(Floats, rows, centers.length) : undefined;
  const into = { labels: new Int32Array(rows), memberships: matrix(soft), typicalities: matrix(soft && typical) };
  const totals = typical ? new Floats(rows) : undefined;
  await labeller.assign({ ...into, totals });
  const threshold = totals && thresholdOf(totals);
  if (totals && threshold) for (let row = 0; row < rows; row++) if (totals[row] <= threshold) into.labels[row] = -1;
  return { ...into, outlierThreshold: threshold };
}

/** Labels a whole data set, with the skipped rows put back in their places. */
export async function labelRows(
  labeller: Labeller,
  dataset: Dataset,
  model: OutputShape,
  request: LabelRequest,
): Promise<RowLabels> {
  const { rows, skipped } = dataset.stats;
  const { rejectRate } = request;
  const byRate =
    rejectRate === undefined
      ? undefined
      : (totals: Matrix['data']): number => thresholdAtRate(totals, dataset, rejectRate);
  const result = await assignRows(labeller, rows, model, request, byRate);
  insertSkippedRows(result.labels, 1, skipped, -1);
  for (const matrix of [result.memberships, result.typicalities])
    if (matrix) insertSkippedRows(matrix, model.centers.length, skipped, 0);
  return result;
}

export interface LabelCounts {
  /** How many rows have each label. */
  sizes: number[];
  /** How many rows have the label −1 because they fit no cluster. */
  outliers: number;
  /** How many rows have the label −1 because they are incomplete. */
  skipped: number;
}

export function countLabels(labels: Int32Array, clusters: number, skipped: number): LabelCounts {
  const sizes = new Array<number>(clusters).fill(0);
  for (let row = 0; row < labels.length; row++) if (labels[row] >= 0) sizes[labels[row]]++;
  return { sizes, outliers: labels.length - skipped - sum(sizes), skipped };
}

/** The memberships of rows that the host holds. The labeller is closed. */
export async function partitionBy(
  labeller: Labeller,
  sample: Sample,
  model: OutputShape,
  outlierThreshold?: number,
): Promise<PartitionedRows> {
  const assigning = assignRows(labeller, sample.rows, model, { soft: true, outlierThreshold });
  const { labels, memberships, typicalities } = await assigning.finally(() => labeller.close());
  return { sample, labels, memberships: memberships as Float32Array, typicalities };
}

export async function partitionRows(
  sample: Sample,
  recipe: Recipe,
  prototypes: Prototypes,
  execution: Execution,
): Promise<PartitionedRows> {
  const session = await openSession(
    await datasetOf(sample, execution.checkCancelled),
    prototypes.clusters,
    execution,
    [],
  );
  return partitionBy(sessionLabeller(session, recipe, prototypes), sample, {
    recipe,
    centers: { length: prototypes.clusters },
  });
}

/** An array with so many values for each row. Refuses one that is too large. */
export function allocateShares<List>(Type: new (length: number) => List, rows: number, cols: number): List {
  try {
    return new Type(rows * cols);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const remedy = phrase`Pass ${setting('top', 1)} or another small number for only each row's largest ones, or predict fewer rows at a time.`;
    throw new InputError(
      'result-too-large',
      phrase`The memberships of ${count(rows, 'row')} in ${count(cols, 'cluster')} do not fit in one array. ${remedy}`,
    );
  }
}
