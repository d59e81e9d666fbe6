/**
 * Whether a model's rows have clusters at all. An index alone cannot say, since skewed noise has a high silhouette. So
 * the same number of clusters is fitted to a sample, and to null data that has none.
 */

import type { Execution } from '../../engine/select.js';
import { type Warning, warning } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { createRandom, type Random } from '../../math/random.js';
import type { Params } from '../../model/params.js';
import type { ModelKind } from '../../model/representation.js';
import { forFewRows } from '../../rows/host-passes.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { count } from '../../text.js';
import { drawColumns, pointsOf, STRAYS, widestColumns } from './columns.js';
import { type Column, oneCloud, shuffledColumns } from './nulls.js';
import { scatterLeft } from './scatter.js';

/** What the comparison with data that has no clusters says. */
export interface Structure {
  /**
   * `'groups'` for distinct groups, `'trend'` for cuts through one continuous cloud, and `'none'` for nothing beyond
   * chance. Null if there is no sound test.
   */
  verdict: 'groups' | 'trend' | 'none' | null;
  /**
   * How much less scatter is left within the clusters than in the null data, as a share: in one cloud for `'groups'`,
   * and otherwise in shuffled columns.
   */
  gain: number | null;
  /** Why there is no verdict, as a sentence. */
  reason?: string;
}

export interface Fitted {
  algorithm: ModelKind;
  params: Params;
  /** The rows of each cluster. */
  sizes: readonly number[];
  dataset: MeasuredRows;
}

/** The rows of the sample: the fewest that can be judged, the usual least and most, and those for each cluster. */
const ROWS = { fewest: 20, least: 300, most: 2000, perCluster: 10, fewestPerCluster: 4 };
/** The values of the sample: at least, and as a share of the data's. */
const CELLS = { least: 40000, share: 1 / 200 };
/** The most rows × features × clusters to which the sample grows for the sake of many clusters. */
const MOST_WORK = 2 ** 25;
/** The fewest columns on which wide rows are tried first. */
const FEWEST_COLUMNS = 48;
const DRAWS = { ofData: 2, least: 3, most: 12 };
/**
 * A fit beats a null by this much gain, or by explaining so many times as much of the scatter, which is the easier on
 * wide rows. It must also lead by so many of the null's deviations. Past the `sure` ones, no more is drawn.
 */
const BEATS = { gain: 0.05, explained: 1.2, deviations: 3, sure: 12 };

/** The distances under which clusters are compact, as those of k-means are. */
const COMPACT: readonly string[] = ['euclidean', 'kl'];

function untested(reason: string): Structure {
  return { verdict: null, gain: null, reason };
}

function whyNoNull({ algorithm, params }: Fitted): string | null {
  const { name, tags } = algorithm;
  const { square, anyWidth } = algorithm.representation.inputFormat?.(params) ?? {};
  if ((square || anyWidth) && params.kernel === undefined)
    return 'Under this metric there are no columns to draw rows without clusters from.';
  const isCompact =
    !tags.findsClusters && params.kernel === undefined && COMPACT.includes(algorithm.recipe(params).distance);
  if (!isCompact && tags.input !== 'categories')
    return `The test is for compact clusters in fixed features, and those of ${name} need not be such.`;
  return params.clusters < 2 ? 'There is only one cluster.' : null;
}

function sampleRows({ dataset: { rows, features }, params: { clusters } }: Fitted): number {
  const affordable = Math.max(CELLS.least, CELLS.share * rows * features) / features;
  const usual = Math.max(ROWS.least, Math.min(ROWS.most, Math.floor(affordable)));
  const needed = ROWS.perCluster * clusters;
  return needed * features * clusters <= MOST_WORK ? Math.max(usual, needed) : usual;
}

const meanOf = (values: readonly number[]): number => sum(values) / values.length;

type Fit = (columns: readonly Column[]) => Promise<number>;

interface Comparison {
  /** The share of the scatter that is left in the null data. */
  expected: number;
  isBeaten: boolean;
}

/** Draws from a null until it is clear whether a fit that leaves some share of the scatter beats it. */
async function compare(left: number, draw: () => Promise<number>): Promise<Comparison> {
  const shares: number[] = [];
  for (;;) {
    shares.push(await draw());
    if (shares.length < DRAWS.least) continue;
    const expected = meanOf(shares);
    const variance = sum(shares.map((share) => (share - expected) ** 2)) / (shares.length - 1);
    const deviation = Math.sqrt(variance * (1 + 1 / shares.length));
    const needed = Math.min(BEATS.gain * expected, (BEATS.explained - 1) * (1 - expected));
    const lead = expected - left;
    const isClear = lead < Math.max(needed / 2, deviation / 2) || lead > Math.max(2 * needed, BEATS.sure * deviation);
    const isSteady = shares.length >= 2 * DRAWS.least && Math.abs(lead - needed) > 2 * BEATS.deviations * deviation;
    if (isClear || isSteady || shares.length === DRAWS.most || expected === 0)
      return { expected, isBeaten: lead > Math.max(needed, BEATS.deviations * deviation) };
  }
}

async function repeated(fit: Fit, rows: () => readonly Column[]): Promise<number> {
  const shares: number[] = [];
  while (shares.length < DRAWS.ofData) shares.push(await fit(rows()));
  return meanOf(shares);
}

async function compareWithCloud(
  left: number,
  columns: readonly Column[],
  fit: Fit,
  random: Random,
): Promise<Comparison> {
  const cloud = oneCloud(columns, random);
  const comparison = await compare(left, () => fit(cloud.draw()));
  if (!comparison.isBeaten || !cloud.isBlurred) return comparison;
  // A blurred null is easier to beat than it should be. A draw from it beats its own null by about as much.
  const twin = cloud.draw();
  const second = oneCloud(twin, random);
  const bias = Math.min(1, (await repeated(fit, () => twin)) / (await repeated(fit, second.draw)));
  return compare(left, async () => bias * (await fit(cloud.draw())));
}

/** With `onlyGroups`, it gives null where the verdict would be another. */
async function judge(
  columns: readonly Column[],
  fit: Fit,
  random: Random,
  onlyGroups: boolean,
): Promise<Structure | null> {
  const left = await repeated(fit, () => columns);
  const gainOver = ({ expected }: Comparison): number => (expected > 0 ? 1 - left / expected : 0);
  const overCloud = await compareWithCloud(left, columns, fit, random);
  if (overCloud.isBeaten) return { verdict: 'groups', gain: gainOver(overCloud) };
  if (onlyGroups) return null;
  const overShuffled = await compare(left, () => fit(shuffledColumns(columns, random)));
  return { verdict: overShuffled.isBeaten ? 'trend' : 'none', gain: gainOver(overShuffled) };
}

export async function structureOf(
  fitted: Fitted,
  execution: Execution,
  { seed = 0, sampleSize = sampleRows(fitted) }: { seed?: number; sampleSize?: number } = {},
): Promise<Structure> {
  const reason = whyNoNull(fitted);
  if (reason) return untested(reason);
  const { dataset, sizes } = fitted;
  const random = createRandom(seed);
  const columns = await drawColumns(dataset, sampleSize, random);
  const rows = columns[0].features[0].length;
  const wanted = Math.max(2, sizes.filter((size) => size > STRAYS.rows).length);
  const clusters = Math.min(wanted, Math.floor(rows / ROWS.fewestPerCluster));
  const tooFew = untested(
    `${rows < dataset.rows ? 'A sample of ' : ''}${count(rows, 'row')} cannot tell ${count(sizes.length, 'cluster')} from chance.`,
  );
  if (rows < ROWS.fewest) return tooFew;
  const place = { ...forFewRows(execution), threads: 1 };
  const fit: Fit = (own) => scatterLeft(pointsOf(own, dataset), clusters, random, place);
  // Groups in some of the columns, or among fewer clusters, are groups. Their absence says nothing of the rest.
  const narrow = Math.max(FEWEST_COLUMNS, Math.floor(CELLS.least / 2 / rows));
  const early = columns.length > 2 * narrow && (await judge(widestColumns(columns, narrow), fit, random, true));
  return early || ((await judge(columns, fit, random, clusters < wanted)) ?? tooFew);
}

export function structureWarnings({ verdict }: Structure): Warning[] {
  const message =
    'These clusters are nothing beyond chance: the rows fall into clusters as well when each column is shuffled. They divide the rows, but are no finding.';
  return verdict === 'none' ? [warning('no-structure', message)] : [];
}
