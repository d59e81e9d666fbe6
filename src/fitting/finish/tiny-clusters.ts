/** Finds the clusters that are only a stray, a row of totals or a code for a missing value. */

import { missingAsOrigin, toWorking } from '../../data/frame.js';
import { pointsFrom } from '../../data/subsets.js';
import { mapLoggedCenters, signedExp } from '../../data/transforms/log.js';
import { transformCenters } from '../../data/transforms/row-transform.js';
import { type Warning, warning } from '../../errors.js';
import { across, sum } from '../../math/arrays.js';
import {
  CLUSTER_ROWS,
  farthestFeature,
  medianPoint,
  radiiFrom,
  STRAY_GAP,
  weightedQuantile,
} from '../../math/strays.js';
import type { Model } from '../../model/model.js';
import { clusterTitle } from '../../model/order.js';
import { MOST_NAMED_ROWS, optionName, type Phrase, phrase } from '../../phrase.js';
import { count, list, show } from '../../text.js';
import type { FitContext } from '../context.js';
import { namedRows } from '../named-rows.js';
import type { SearchSpace } from '../search/space.js';

/** The most rows of a small cluster, over the average larger one's: if it is far away, and if that is unknown. */
export const SMALL = { far: 0.25, anywhere: 0.1 };
/** The most rows in a cluster of categories that is tiny, and the most clusters among which that stands out. */
const LONE = { rows: 2, clusters: 50 };
/** The share of the rows that sets the least reach of the usual ones. */
export const USUAL = 0.9;
/** A center holds a code if it is this near to the end of its column, as a share of its distance from the median. */
const AT_END = 1e-3;
/** The most clusters, and the most values of each, that the warning describes. */
const DESCRIBED = { clusters: 3, values: 3 };

export type Fitted = Pick<Model, 'centers' | 'frame' | 'sizes' | 'labels' | 'features' | 'state' | 'names'>;

function rowsOf({ labels }: Fitted, cluster: number, most: number): number[] {
  const rows: number[] = [];
  for (let row = labels.indexOf(cluster); row >= 0 && rows.length < most; row = labels.indexOf(cluster, row + 1))
    rows.push(row);
  return rows;
}

/** Gives the test of whether a cluster has under a share of the average larger one's rows, and of its weight. */
export function smallnessIn(
  { data: { dataset } }: FitContext,
  model: Fitted,
): (cluster: number, share: number) => boolean {
  const { sizes } = model;
  const { weights, totalWeight } = dataset.stats;
  return (cluster, share) => {
    const larger = sizes.filter((size) => size > sizes[cluster]);
    if (sizes[cluster] === 0 || !(sizes[cluster] < (share * sum(larger)) / larger.length)) return false;
    const weight = weights ? sum(rowsOf(model, cluster, sizes[cluster]).map((row) => weights[row])) : 0;
    return weight < (share * totalWeight) / larger.length;
  };
}

/** The small clusters beyond a gap from all others, but for those that have enough varied rows to be real. */
function farClusters(context: FitContext, model: Fitted): number[] {
  const { dataset, transform } = context.data;
  const { frame, features, stats } = dataset;
  const isSmall = smallnessIn(context, model);
  const spaced = missingAsOrigin(toWorking(frame, stats.spaced.rows));
  const usual = { rows: spaced.length / features, features, values: spaced };
  const weights = new Float64Array(usual.rows).fill(1);
  const median = medianPoint({ ...usual, weights });
  const own = transformCenters(model.centers, transform);
  const centers = { rows: own.length, features, values: toWorking(frame, own) };
  const radii = radiiFrom(centers, median);
  const order = [...radii.keys()].filter((i) => model.sizes[i] > 0).sort((a, b) => radii[b] - radii[a]);
  const least = weightedQuantile(radiiFrom(usual, median), weights, USUAL);
  let beyond = 0;
  for (
    let at = 1;
    at < order.length && radii[order[at - 1]] > STRAY_GAP * least && isSmall(order[at - 1], SMALL.far);
    at++
  )
    if (radii[order[at - 1]] > STRAY_GAP * radii[order[at]]) beyond = at;
  const ends = toWorking(frame, [stats.min, stats.max]);
  const holdsCode = (i: number): boolean => {
    const j = farthestFeature(centers, i, median);
    const value = centers.values[i * features + j];
    const spread = Math.min(Math.abs(value - ends[j]), Math.abs(value - ends[features + j]));
    return spread < AT_END * Math.min(Math.abs(value - median[j]), 100 * least);
  };
  return order.slice(0, beyond).filter((i) => model.sizes[i] < CLUSTER_ROWS || holdsCode(i));
}

/** The values in which a cluster's center differs most from the other centers. */
function traitsOf({ data: { dataset } }: FitContext, model: Fitted, cluster: number): { col: number; text: string }[] {
  const { centers, sizes, features, state } = model;
  const own = centers[cluster];
  const weights = Float64Array.from(sizes, (size, i) => (i === cluster ? 0 : size));
  const usual =
    state.categories || dataset.source.traits.isSparse
      ? centers[weights.indexOf(across(Math.max, weights))]
      : [...medianPoint({ ...pointsFrom(centers, own.length), weights })];
  const sizeOf = (col: number): number =>
    state.categories
      ? Number(own[col] !== usual[col])
      : Math.abs(own[col] - usual[col]) / (dataset.frame.scale[col] ?? 1);
  const cols = [...own.keys()].sort((a, b) => sizeOf(b) - sizeOf(a));
  // What is 0 but for rounding is shown as 0.
  const rounded = (value: number, other: number): number =>
    Math.abs(value) < 1e-6 * Math.abs(other) ? 0 : Number(value.toPrecision(4));
  const word = (value: number, other: number = 0): string => show(state.categories ? value : rounded(value, other));
  const [shown, elsewhere] = mapLoggedCenters([own, usual], dataset.stats.schema.transforms, signedExp);
  return cols
    .filter((col, at) => at < DESCRIBED.values && sizeOf(col) > sizeOf(cols[0]) / 4)
    .map((col) => ({
      col,
      text: `column ${show(features?.[col] ?? col)} is ${word(shown[col], elsewhere[col])}, against ${word(elsewhere[col])} elsewhere`,
    }));
}

export function tinyClusterWarnings(context: FitContext, model: Fitted, space?: SearchSpace): Warning[] {
  const { algorithm, settings } = context;
  const { sizes, state } = model;
  const isSmall = smallnessIn(context, model);
  const hasValues = !algorithm.representation.inputFormat?.({ ...settings }, state).square;
  const isLone = (i: number): boolean => sizes[i] <= LONE.rows && sizes.length <= LONE.clusters;
  const small = (): number[] =>
    [...sizes.keys()].filter((i) => (space?.cutsWeakLinks || isLone(i)) && isSmall(i, SMALL.anywhere));
  const hasLengths = hasValues && !state.categories && !model.centers.some((center) => center.some(Number.isNaN));
  const tiny = (hasLengths && !space?.cutsWeakLinks ? farClusters(context, model) : small()).sort((a, b) => a - b);
  return tinyWarnings(context, model, tiny, hasValues);
}

/** The warning of some clusters that were found tiny. Without `hasValues`, their centers are not described. */
export function tinyWarnings(context: FitContext, model: Fitted, tiny: number[], hasValues: boolean): Warning[] {
  if (tiny.length === 0) return [];
  const { algorithm, settings } = context;
  const { sizes } = model;
  const { hasPositions } = context.data.dataset.source.traits;
  const described = tiny.slice(0, DESCRIBED.clusters).map((cluster) => ({
    cluster,
    rows: hasPositions ? rowsOf(model, cluster, MOST_NAMED_ROWS) : [],
    traits: hasValues ? traitsOf(context, model, cluster) : [],
  }));
  const sentences = described.flatMap(({ cluster, rows, traits }): Phrase => {
    const which = rows.length > 0 ? phrase` (${namedRows(rows, sizes[cluster])})` : '';
    const values = traits.map(({ text }) => text).join('; ');
    return phrase`Cluster ${clusterTitle(cluster, model.names)} has only ${count(sizes[cluster], 'row')}${which}${values && `. At its center, ${values}`}. `;
  });
  const more =
    algorithm.tags.findsClusters || settings.clusters === 'auto'
      ? ''
      : phrase`, or raise ${optionName('clusters')} by ${tiny.length}`;
  const rest = tiny.slice(DESCRIBED.clusters);
  const others = rest.length > 0 ? `These clusters are as small: ${list(rest)}. ` : '';
  const message = phrase`${sentences}${others}${hasPositions ? 'Rows count from 0. ' : ''}If those are typos, totals or codes for missing values, remove them${more}.`;
  const [{ rows, traits }] = described;
  const col = traits[0]?.col;
  const details = {
    ...(rows.length > 0 && { row: rows[0] }),
    ...(traits.length > 0 && { column: model.features?.[col] ?? col }),
  };
  return [warning('tiny-cluster', message, details)];
}
