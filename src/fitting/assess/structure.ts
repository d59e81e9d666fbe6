/**
 * Whether a model's rows have clusters at all. An index alone cannot say, since skewed noise has a high silhouette. So
 * the same number of clusters is fitted to a sample, and to null data that has none.
 */

import type { Execution } from '../../engine/select.js';
import { type Warning, warning } from '../../errors.js';
import { createRandom, type Random } from '../../math/random.js';
import { forFewRows } from '../../rows/host-passes.js';
import { drawColumns, pointsOf, STRAYS, widestColumns } from './columns.js';
import {
  compare,
  compareWithCloud,
  type Fit,
  type Fitted,
  gainOver,
  repeated,
  type Structure,
  tooFewRows,
  untested,
} from './comparison.js';
import { type Column, shuffledColumns } from './nulls.js';
import { scatterLeft } from './scatter.js';

/** The rows of the sample: the fewest that can be judged, the usual least and most, and those for each cluster. */
const ROWS = { fewest: 20, least: 300, most: 2000, perCluster: 10, fewestPerCluster: 4 };
/** The values of the sample: at least, and as a share of the data's. */
const CELLS = { least: 40000, share: 1 / 200 };
/** The most rows × features × clusters to which the sample grows for the sake of many clusters. */
const MOST_WORK = 2 ** 25;
/** The fewest columns on which wide rows are tried first. */
const FEWEST_COLUMNS = 48;
/** The distances under which clusters are compact, as those of k-means are. */
const COMPACT: readonly string[] = ['euclidean', 'kl'];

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

/** With `onlyGroups`, it gives null where the verdict would be another. */
async function judge(
  columns: readonly Column[],
  fit: Fit,
  random: Random,
  onlyGroups: boolean,
): Promise<Structure | null> {
  const left = await repeated(fit, () => columns);
  const overCloud = await compareWithCloud(left, columns, fit, random);
  if (overCloud.isBeaten) return { verdict: 'groups', gain: gainOver(overCloud, left) };
  if (onlyGroups) return null;
  const overShuffled = await compare(left, () => fit(shuffledColumns(columns, random)));
  return { verdict: overShuffled.isBeaten ? 'trend' : 'none', gain: gainOver(overShuffled, left) };
}

export async function structureOf(
  fitted: Fitted,
  execution: Execution,
  { seed = 0, sampleSize }: { seed?: number; sampleSize?: number } = {},
): Promise<Structure> {
  const reason = whyNoNull(fitted);
  if (reason) return untested(reason);
  const { dataset, sizes } = fitted;
  const random = createRandom(seed);
  const wanted = Math.max(2, sizes.filter((size) => size > STRAYS.rows).length);
  if (dataset.source.traits.isSparse) {
    const { sparseStructure } = await import('./sparse-structure.js');
    return sparseStructure(fitted, wanted, sampleSize, random, execution);
  }
  const columns = await drawColumns(dataset, sampleSize ?? sampleRows(fitted), random);
  const rows = columns[0].features[0].length;
  const clusters = Math.min(wanted, Math.floor(rows / ROWS.fewestPerCluster));
  const tooFew = tooFewRows(rows, dataset.rows, sizes.length);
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
