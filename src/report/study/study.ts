/** All that is known of a model's clusters from its rows. The terminal, the report and `describe` each show a part. */

import type { Category, Data } from '../../data/matrix.js';
import { budgetOf } from '../../data/memory.js';
import { sum } from '../../math/arrays.js';
import { algorithmOf } from '../../model/create.js';
import { readFeatures, readSparseFeatures, weightsOf } from '../../model/features.js';
import { keepOrSkip } from '../../model/missing.js';
import type { Model } from '../../model/model.js';
import { encodedWidth } from '../../model/modes.js';
import type { RunOptions } from '../../model/options.js';
import { isPrecomputed } from '../../model/params.js';
import type { CategoryShare, DescribeOptions, Description, Figures } from '../description.js';
import { mediansOf, sparseMedians } from './medians.js';
import { ModelRows } from './rows.js';
import { type SampledRow, sampleRows } from './sample.js';
import { SparseModelRows } from './sparse-rows.js';
import { type Survey, surveyRows } from './survey.js';
import { tellingFeatures } from './tones.js';
import { isInWords, tellingWords } from './words.js';

export interface Study extends Survey {
  model: Model;
  source: ModelRows;
  description: Description;
  /** The features that are numbers. They come first. */
  numbers: number;
  /** The features that are worth showing. */
  shown: number[];
  isWeighted: boolean;
  /** Whether a text lies beside a vector, so that the clusters have telling words. */
  hasWords: boolean;
  sample: SampledRow[];
}

export interface StudyRequest {
  /** The function that a message blames. */
  caller: string;
  /** The most rows that a plot will draw, or 0 if there is none. */
  drawn: number;
  /** Whether medians are needed. Otherwise they are taken only where that is quick. */
  needsMedians: boolean;
}

const SAMPLE_ROWS = 20000;
/** The values whose medians are quick, and the most that are held for those at once. */
const MEDIAN_CELLS = { quick: 2 ** 22, held: 2 ** 25 };
const TYPICAL_ROWS = 3;
/** The share of a cluster's largest squared distance that is taken for none. */
const ROUNDING = 1e-5;
/** A typical row has at least this share of the values that the fullest row of its cluster has. */
const FULL = 0.85;

export function featureNamesOf({ features, centers, frame }: Model): string[] {
  return features ?? (centers[0] ?? frame.offset).map((_, col) => `feature ${col}`);
}

/** The rows of the sample in each cluster. */
export function membersOf({ sizes }: Model, sample: readonly SampledRow[]): SampledRow[][] {
  const members = sizes.map((): SampledRow[] => []);
  for (const row of sample) members[row.label]?.push(row);
  return members;
}

/** The rows nearest to a cluster. One with few values is near to anything, so it comes last. */
function typicalRows(cluster: number, rows: readonly SampledRow[]): number[] {
  const filled = rows.map(({ values }) => values.filter((value) => !Number.isNaN(value)).length);
  const fullest = filled.reduce((most, own) => Math.max(most, own), 0);
  return rows
    .map((row, at) => ({ row, lack: Math.max(0, FULL * fullest - filled[at]) }))
    .sort((a, b) => a.lack - b.lack || a.row.distanceTo(cluster) - b.row.distanceTo(cluster))
    .slice(0, TYPICAL_ROWS)
    .map(({ row }) => row.index);
}

/** A cluster's medoid, if the row at its position is still that one. These rows may be others than the fit's. */
function medoidAmong({ medoids }: Model, cluster: number, rows: readonly SampledRow[]): { medoid?: number } {
  const own = rows.find(({ index }) => index === medoids?.[cluster]);
  const farthest = rows.reduce((most, row) => Math.max(most, row.distanceTo(cluster)), 0);
  return own && own.distanceTo(cluster) <= ROUNDING * farthest ? { medoid: own.index } : {};
}

function sharesOf(entries: Iterable<[Category, number]>): CategoryShare[] {
  const shares = [...entries].filter(([, share]) => share > 0).map(([category, share]) => ({ category, share }));
  return shares.sort((a, b) => b.share - a.share);
}

/** The figures of the groups from one up to another. */
function figuresOf(
  source: ModelRows,
  { totals }: Survey,
  [from, to]: number[],
  medians: readonly number[] = [],
): Figures {
  const { model } = source;
  const features = featureNamesOf(model);
  const means = totals.means(from, to);
  const weight = sum(totals.weights.slice(from, to));
  const { encoding = [] } = model.state;
  let next = features.length - encodedWidth(encoding);
  const encoded = encoding.map(({ name, categories }) => [
    name,
    sharesOf(categories.map((own) => [own, means[next++]])),
  ]);
  const coded = (source.categories ? features : []).map((name, col) => {
    const shares = new Map<Category, number>();
    for (const [code, own] of totals.codes.slice(from, to).flatMap((columns) => [...columns[col]])) {
      const category = source.categoryOf(col, code);
      shares.set(category, (shares.get(category) ?? 0) + own / weight);
    }
    return [name, sharesOf(shares)];
  });
  const known = (values: ArrayLike<number>): (number | null)[] =>
    features.map((_, col) => (Number.isFinite(values[col]) ? values[col] : null));
  return {
    rows: sum(totals.rows.slice(from, to)),
    weight,
    means: known(means),
    medians: known(totals.inDegrees(medians)),
    present: features.map((_, col) => totals.values.presence(col, from, to)),
    categories: Object.fromEntries([...encoded, ...coded]),
  };
}

/** `caller` names the function that a message blames. */
async function openRows(model: Model, data: Data, options: RunOptions, caller: string): Promise<ModelRows> {
  const algorithm = algorithmOf(model, caller);
  const labelling = { ...options, missing: keepOrSkip(options.missing ?? model.params.missing) };
  const sparse = await readSparseFeatures(algorithm, model, data, options);
  if (sparse) return new SparseModelRows(algorithm, model, sparse, labelling);
  const reader = await readFeatures(algorithm, model, data, options);
  return new ModelRows(algorithm, model, () => reader.chunks(), reader.schema.codebook?.categories, labelling);
}

/** Of sparse rows only the telling features are shown, and of any rows none that the telling words stand for. */
function shownFeatures({ model, sparse }: ModelRows, { totals }: Survey, hasWords: boolean): number[] {
  if (sparse) return hasWords ? [] : tellingFeatures(totals);
  return featureNamesOf(model).flatMap((name, col) => (hasWords && isInWords(model, name) ? [] : col));
}

export async function studyModel(
  model: Model,
  data: Data,
  options: DescribeOptions,
  request: StudyRequest,
): Promise<Study> {
  const { weights: _, ...run } = options;
  const source = await openRows(model, data, run, request.caller);
  const weights = weightsOf(data, options);
  const survey = await surveyRows(source, weights, request.drawn > 0);
  const { totals, groups } = survey;
  const features = featureNamesOf(model);
  const hasNumbers = !source.categories && !isPrecomputed(model.params);
  const numbers = hasNumbers ? features.length - encodedWidth(model.state.encoding) : 0;
  const cells = Math.min(MEDIAN_CELLS.held, budgetOf(options.memoryLimit).parsed / Float64Array.BYTES_PER_ELEMENT);
  const matrix = source.sparse?.matrix;
  const values = matrix ? matrix.data.length + model.clusters * numbers : groups.length * numbers;
  const hasMedians = request.needsMedians || values <= Math.min(cells, MEDIAN_CELLS.quick);
  let medians: number[][] = [];
  if (hasMedians)
    medians = matrix
      ? sparseMedians(matrix, survey, weights)
      : await mediansOf(source, survey, weights, { features: numbers, cells });
  const sample = await sampleRows(source, survey, Math.max(SAMPLE_ROWS, request.drawn));
  const words = await tellingWords(model, data, sample, totals.rows);
  const clusters = membersOf(model, sample).map((members, cluster) => ({
    cluster,
    ...(model.names && { name: model.names[cluster] }),
    ...figuresOf(source, survey, [cluster, cluster + 1], medians[cluster]),
    ...medoidAmong(model, cluster, members),
    core: totals.cores[cluster],
    words: words?.[cluster] ?? [],
    typical: typicalRows(
      cluster,
      members.filter(({ index }) => weights?.[index] !== 0),
    ),
  }));
  const overall = figuresOf(source, survey, [0, model.clusters + 1], medians[model.clusters]);
  const description = { features, clusters, overall, outliers: totals.rows[model.clusters] };
  return {
    ...survey,
    model,
    source,
    description,
    numbers,
    shown: shownFeatures(source, survey, words !== null),
    isWeighted: weights !== undefined,
    hasWords: words !== null,
    sample,
  };
}
