import type { Dataset } from '../data/dataset.js';
import { type Matrix, sum } from '../data/matrix.js';
import { type Assignment, type Prototypes, type Recipe, RULES, type Session } from '../engine/passes.js';
import { type Venue, withRows } from '../engine/rows.js';
import type { Sample } from '../engine/sample.js';
import type { Partitioned } from '../metrics/indices.js';

export interface LabelRequest {
  /** A row whose typicalities add up to no more than this is an outlier. 0 makes none. */
  outlierThreshold?: number;
  /** Sets the threshold instead, so that this share of the weight is rejected. */
  rejectRate?: number;
  /** Whether memberships and typicalities are wanted. */
  soft?: boolean;
}

export interface Labelled extends Omit<Assignment, 'totals'> {
  outlierThreshold?: number;
}

/** The `assign` pass over the rows of a session, with outliers labelled −1. */
async function assignRows(
  session: Session,
  rows: number,
  recipe: Recipe,
  prototypes: Prototypes,
  { soft, outlierThreshold }: LabelRequest,
  thresholdOf: (totals: Matrix['data']) => number | undefined = () => outlierThreshold,
): Promise<Labelled> {
  const Floats = session.epsilon === Number.EPSILON ? Float64Array : Float32Array;
  const { typical } = RULES[recipe.rule.name];
  const matrix = (wanted?: boolean): Matrix['data'] | undefined =>
    wanted ? new Floats(rows * prototypes.clusters) : undefined;
  const into = { labels: new Int32Array(rows), memberships: matrix(soft), typicalities: matrix(soft && typical) };
  const totals = typical ? new Floats(rows) : undefined;
  await session.assign(recipe, prototypes, { ...into, totals });
  const threshold = totals && thresholdOf(totals);
  if (totals && threshold) for (let row = 0; row < rows; row++) if (totals[row] <= threshold) into.labels[row] = -1;
  return { ...into, outlierThreshold: threshold };
}

/** Labels a whole data set, with the skipped rows put back in their places. */
export async function labelRows(
  session: Session,
  dataset: Dataset,
  recipe: Recipe,
  prototypes: Prototypes,
  request: LabelRequest,
): Promise<Labelled> {
  const { rows, skipped } = dataset.survey;
  const { rejectRate } = request;
  const byRate =
    rejectRate === undefined ? undefined : (totals: Matrix['data']): number => quantile(totals, dataset, rejectRate);
  const result = await assignRows(session, rows, recipe, prototypes, request, byRate);
  openGaps(result.labels, 1, skipped, -1);
  for (const matrix of [result.memberships, result.typicalities])
    if (matrix) openGaps(matrix, prototypes.clusters, skipped, 0);
  return result;
}

/** The threshold that rejects the most weight within the rate. It lies halfway between two rows, safe from rounding. */
function quantile(packed: Matrix['data'], { rows, survey }: Dataset, rate: number): number {
  if (rate === 0) return 0;
  const sorted = packed.slice(0, rows).sort();
  const totals = packed.slice();
  openGaps(totals, 1, survey.skipped, Number.NaN);
  const isTooHigh = (threshold: number): boolean => {
    let rejected = 0;
    for (let row = 0; row < totals.length; row++) if (totals[row] <= threshold) rejected += survey.weights?.[row] ?? 1;
    return rejected > rate * survey.totalWeight * (1 + 1e-9);
  };
  let [low, high] = [-1, rows - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (isTooHigh(sorted[middle])) high = middle;
    else low = middle;
  }
  return Math.max(((sorted[low] ?? 0) + sorted[high]) / 2, Number.MIN_VALUE);
}

/** Moves packed rows apart, from the last one back, to leave a row of `filler` at each skipped index. */
function openGaps(values: Int32Array | Matrix['data'], cols: number, skipped: readonly number[], filler: number): void {
  let end = values.length;
  for (let gaps = skipped.length; gaps > 0; gaps--) {
    const gap = skipped[gaps - 1] * cols;
    values.copyWithin(gap + cols, gap + cols - gaps * cols, end - gaps * cols);
    values.fill(filler, gap, gap + cols);
    end = gap;
  }
}

export interface Counts {
  /** How many rows have each label. */
  sizes: number[];
  /** How many have the label −1 because they are outliers, and how many because they are incomplete. */
  outliers: number;
  skipped: number;
}

export function countLabels(labels: Int32Array, clusters: number, skipped: number): Counts {
  const sizes = new Array<number>(clusters).fill(0);
  for (let row = 0; row < labels.length; row++) if (labels[row] >= 0) sizes[labels[row]]++;
  return { sizes, outliers: labels.length - skipped - sum(sizes), skipped };
}

/** The same pass over rows that the host holds, with memberships. */
export function partitionRows(
  sample: Sample,
  recipe: Recipe,
  prototypes: Prototypes,
  venue: Venue,
  outlierThreshold?: number,
): Promise<Partitioned> {
  return withRows(sample, prototypes.clusters, venue, async (session) => {
    const { labels, memberships, typicalities } = await assignRows(session, sample.rows, recipe, prototypes, {
      soft: true,
      outlierThreshold,
    });
    return { sample, labels, memberships: memberships as Float32Array, typicalities };
  });
}
