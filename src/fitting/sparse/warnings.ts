/** What is worth a warning where some clusters of sparse rows are far smaller than others. */

import { eachSparseRow } from '../../data/sparse/walk.js';
import { type Warning, warning } from '../../errors.js';
import { dot, sum } from '../../math/arrays.js';
import { quantile } from '../../math/quantile.js';
import { CLUSTER_ROWS, STRAY_GAP } from '../../math/strays.js';
import { phrase, setting } from '../../phrase.js';
import type { FitContext } from '../context.js';
import { type Fitted, SMALL, smallnessIn, tinyWarnings, USUAL } from '../finish/tiny-clusters.js';

/**
 * Lengths decide if the long rows are `ratio` times as long as the short ones, if one cluster has `crowding` times an
 * even share of the rows, and if the other rows are usually `lead` times as long as that one's.
 */
const DECIDING = { ratio: 2, crowding: 1.5, lead: 1.5 };

/** The rows that have a cell, a cluster and weight: their distances from the frame's origin, and their labels. */
interface Lengths {
  lengths: Float64Array;
  labels: number[];
}

async function lengthsOf({ data: { dataset } }: FitContext, { labels }: Fitted): Promise<Lengths> {
  const found = { lengths: [] as number[], labels: [] as number[] };
  await eachSparseRow(dataset, ({ values, length }, weight, position) => {
    const cells = values.subarray(0, length);
    const squared = dot(cells, cells);
    if (squared === 0 || weight === 0 || labels[position] < 0) return;
    found.lengths.push(Math.sqrt(squared));
    found.labels.push(labels[position]);
  });
  return { ...found, lengths: new Float64Array(found.lengths) };
}

/** The mean of some values in each cluster. */
function meansOf(values: Float64Array, labels: readonly number[], clusters: number): Float64Array {
  const counts = new Float64Array(clusters);
  const sums = new Float64Array(clusters);
  for (const [at, label] of labels.entries()) {
    counts[label]++;
    sums[label] += values[at];
  }
  return sums.map((total, i) => total / counts[i]);
}

function lengthWarnings({ lengths, labels }: Lengths, sizes: readonly number[]): Warning[] {
  const largest = sizes.reduce((most, size, i) => (size > sizes[most] ? i : most), 0);
  const sides = labels.map((label) => Number(label !== largest));
  const [inside, outside] = meansOf(lengths.map(Math.log), sides, 2).map(Math.exp);
  const [short, long] = [1 - USUAL, USUAL].map((share) => quantile(lengths.slice(), null, share));
  const isDeciding =
    long > DECIDING.ratio * short &&
    sizes[largest] * sizes.length > DECIDING.crowding * sum(sizes) &&
    outside > DECIDING.lead * inside;
  const message = phrase`The rows' lengths decide the clusters: short rows share one, whatever they hold. To compare what they hold, pass ${setting('metric', 'cosine')}, or for counts ${setting('metric', 'hellinger')}.`;
  return isDeciding ? [warning('row-lengths', message)] : [];
}

export async function unevenWarnings(context: FitContext, model: Fitted): Promise<Warning[]> {
  if (context.data.transform) return [];
  const { sizes } = model;
  const own = await lengthsOf(context, model);
  const reach = STRAY_GAP * quantile(own.lengths.slice(), null, USUAL);
  const radii = meansOf(own.lengths, own.labels, sizes.length);
  const isSmall = smallnessIn(context, model);
  const tiny = [...sizes.keys()].filter((i) => radii[i] > reach && sizes[i] < CLUSTER_ROWS && isSmall(i, SMALL.far));
  return [...lengthWarnings(own, sizes), ...tinyWarnings(context, model, tiny, true)];
}
