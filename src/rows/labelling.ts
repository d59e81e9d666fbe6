import type { Dataset } from '../data/dataset.js';
import type { Matrix } from '../data/matrix.js';
import { insertSkippedRows } from '../data/stats/skipped-rows.js';
import { RULES } from '../engine/parts.js';
import type { Assignment, BufferAssignment, Prototypes, Recipe } from '../engine/passes.js';
import type { BackendName, Choice, ChosenSession } from '../engine/session.js';
import type { ListOutputs } from '../engine/short-lists.js';
import { InputError } from '../errors.js';
import { sum } from '../math/arrays.js';
import { phrase, setting } from '../phrase.js';
import { count } from '../text.js';

/** A model and some rows, loaded on a back end. */
export interface Labeller extends Choice {
  /** The relative rounding error of the back end's numbers. */
  readonly epsilon: number;
  assign(into: Assignment): Promise<void>;
  /** Writes the distances in the data's units, as rows × clusters. Only a model with a metric of its own has it. */
  measure?(into: Matrix['data']): Promise<void>;
  /** Finds each row's so many nearest centers. Only a model with short lists has it. */
  listNearest?(length: number, into: ListOutputs): Promise<void>;
  /** Assigns into buffers of the back end's device. Says whether it could. */
  assignToBuffers?(into: BufferAssignment): Promise<boolean>;
  close(): Promise<void>;
}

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
  /** The cluster of each of the `top` memberships. */
  clusters?: Int32Array;
  distances?: Matrix['data'];
}

/** The size of what a model gives for each row. */
export interface OutputShape {
  recipe: Recipe;
  centers: { length: number };
}

export function sessionLabeller(session: ChosenSession, recipe: Recipe, prototypes: Prototypes): Labeller {
  const { shortList } = recipe;
  return {
    listNearest:
      shortList &&
      ((length, into) => session.searchLists({ ...recipe, shortList: { ...shortList, length } }, prototypes, into)),
    get backend(): BackendName {
      return session.backend;
    },
    get reason(): string {
      return session.reason;
    },
    get epsilon(): number {
      return session.epsilon;
    },
    assign: (into) => session.assign(recipe, prototypes, into),
    assignToBuffers: async (into) => session.assignToBuffers?.(recipe, prototypes, into) ?? false,
    close: () => session.close(),
  };
}

/** Gives the label −1 to the rows whose typicalities add up to no more than the threshold. */
export function rejectRows(labels: Int32Array, totals: Matrix['data'], threshold: number): void {
  for (let row = 0; row < labels.length; row++) if (totals[row] <= threshold) labels[row] = -1;
}

/** The `assign` pass, with outliers labelled −1. */
export async function assignRows(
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
  if (totals && threshold) rejectRows(into.labels, totals, threshold);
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
  const rates = rejectRate === undefined ? undefined : await import('./threshold.js');
  const byRate =
    rates && ((totals: Matrix['data']): number => rates.thresholdAtRate(totals, dataset, rejectRate as number));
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
  // Neighbouring rows often share a label, and one counter would make each wait for the last.
  const counts = new Uint32Array(4 * (clusters + 1));
  for (let row = 0; row < labels.length; row++) counts[4 * (labels[row] + 1) + (row & 3)]++;
  const sizes = Array.from({ length: clusters }, (_, i) => sum(counts.subarray(4 * (i + 1), 4 * (i + 2))));
  return { sizes, outliers: labels.length - skipped - sum(sizes), skipped };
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
