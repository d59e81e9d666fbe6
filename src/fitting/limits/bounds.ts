/** The limits on size as numbers for each cluster, and the refusal of those that cannot be met. */

import type { Dataset } from '../../data/dataset.js';
import { InputError } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { median } from '../../math/vectors.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { optionName, type Phrase, phrase } from '../../phrase.js';
import { count } from '../../text.js';
import type { FitContext } from '../context.js';

/** The least and the greatest load of each cluster. A cluster's load is the weight of its rows. */
export interface Bounds {
  least: Float64Array;
  most: Float64Array;
}

/** What sums of weights may be wrong by, as a share of the whole. */
export const ROUNDING = 1e-11;

export function figure(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: Number.isInteger(value) ? 17 : 7 });
}

/** Whether all loads are whole numbers. */
function isWhole({ stats: { weights } }: Dataset): boolean {
  return !weights || Array.prototype.every.call(weights, Number.isInteger);
}

/** The limits as they were given, in the data's units. Where loads are whole numbers, so are they. */
function givenBounds({ minClusterSize, maxClusterSize }: SizeOptions, dataset: Dataset, clusters: number): Bounds {
  const each = (limit: number | readonly number[]): Float64Array =>
    typeof limit === 'number' ? new Float64Array(clusters).fill(limit) : Float64Array.from(limit);
  const least = each(minClusterSize ?? 0);
  const most = each(maxClusterSize ?? Number.POSITIVE_INFINITY);
  return isWhole(dataset) ? { least: least.map(Math.ceil), most: most.map(Math.floor) } : { least, most };
}

function impossible(option: keyof SizeOptions, limits: SizeOptions, finding: string | Phrase): InputError {
  const message = phrase`The option ${optionName(option)} cannot be met. ${finding}`;
  return new InputError('impossible-limits', message, { option, value: limits[option] });
}

function amountOf({ weighted }: Dataset, amount: number): string {
  return weighted ? `a weight of ${figure(amount)}` : count(amount, 'row');
}

/** The numbers of clusters for which limits that are the same for all can be met. Refuses them if there is none. */
export function feasibleCounts(limits: SizeOptions, dataset: Dataset, [from, to]: number[]): [number, number] {
  const { least, most } = givenBounds(limits, dataset, 1);
  const total = dataset.stats.totalWeight;
  const fewest = Math.ceil(((1 - ROUNDING) * total) / most[0]);
  const greatest = Math.floor(((1 + ROUNDING) * total) / least[0]);
  if (Math.max(from, fewest) <= Math.min(to, greatest)) return [Math.max(from, fewest), Math.min(to, greatest)];
  const amount = amountOf(dataset, total);
  if (greatest < Math.max(from, fewest)) {
    const finding = `With ${amount} it allows at most ${count(greatest, 'cluster')}, and ${figure(Math.max(from, fewest))} are needed. Lower it.`;
    throw impossible('minClusterSize', limits, finding);
  }
  const finding = phrase`With ${amount} it takes at least ${count(fewest, 'cluster')}, but only ${to} are tried. Raise it, or ${optionName('maxClusters')}.`;
  throw impossible('maxClusterSize', limits, finding);
}

/** Refuses limits that no labels can meet, whatever the single rows weigh. */
function checkBounds(limits: SizeOptions, dataset: Dataset, clusters: number): void {
  const { least, most } = givenBounds(limits, dataset, clusters);
  const total = dataset.stats.totalWeight;
  const crossed = least.findIndex((own, i) => own > most[i]);
  if (crossed >= 0) {
    const sizes = `at least ${figure(least[crossed])} and at most ${figure(most[crossed])}`;
    throw impossible('minClusterSize', limits, `Cluster ${crossed} would have ${sizes}. Lower it, or raise the most.`);
  }
  const together = (each: Float64Array): string => {
    const product = each.every((own) => own === each[0]) ? `${figure(clusters)} × ${figure(each[0])} = ` : '';
    return `${product}${figure(sum(each))}`;
  };
  const share = (round: (value: number) => number): string =>
    figure(isWhole(dataset) ? round(total / clusters) : total / clusters);
  const given = `but the data has ${amountOf(dataset, total)}`;
  if (sum(least) > (1 + ROUNDING) * total) {
    const remedy = `Lower it to ${share(Math.floor)}, or ask for fewer clusters.`;
    throw impossible('minClusterSize', limits, `The clusters need ${together(least)}, ${given}. ${remedy}`);
  }
  if (sum(most) < (1 - ROUNDING) * total) {
    const remedy = `Raise it to ${share(Math.ceil)}, or ask for more clusters.`;
    throw impossible('maxClusterSize', limits, `The clusters hold ${together(most)}, ${given}. ${remedy}`);
  }
}

/** Refuses limits that the number of clusters, or every number that a scan may try, rules out. */
export function checkFeasible({ data, settings }: FitContext, limits: SizeOptions): void {
  const { clusters, minClusters = 2 } = settings;
  if (clusters === 'auto') feasibleCounts(limits, data.dataset, [minClusters, data.distinct.rows]);
  else checkBounds(limits, data.dataset, clusters);
}

/**
 * What the loads must keep to, in working units. Balanced ones differ by 1 at most, or by the median weight of a row if
 * that is less.
 */
export function boundsOf(limits: SizeOptions, dataset: Dataset, clusters: number): Bounds {
  const { least, most } = givenBounds(limits, dataset, clusters);
  const { totalWeight, weights } = dataset.stats;
  if (limits.balanced) {
    const share = totalWeight / clusters;
    const half = isWhole(dataset) ? null : Math.min(1, median(Float64Array.from(weights ?? []).filter(Boolean))) / 2;
    least.fill(Math.max(least[0], half === null ? Math.floor(share) : share - half));
    most.fill(Math.min(most[0], half === null ? Math.ceil(share) : share + half));
  }
  return scaledBounds({ least, most }, 1 / dataset.weightUnit);
}

export function scaledBounds({ least, most }: Bounds, factor: number): Bounds {
  return { least: least.map((own) => own * factor), most: most.map((own) => own * factor) };
}

/** By how much a load of cluster i is outside its bounds. */
export function missOf({ least, most }: Bounds, i: number, load: number): number {
  return Math.max(0, load - most[i], least[i] - load);
}

/**
 * Weights and bounds under which no row need be split. One that is heavier than any cluster may be counts as filling
 * one, and the bounds of the others make way for the weight that is then lacking.
 */
export function withoutOverweight(given: Float64Array, bounds: Bounds, isBalanced: boolean): [Float64Array, Bounds] {
  const largest = (values: Float64Array): number => values.reduce((most, own) => Math.max(most, own));
  const clusters = bounds.most.length;
  let cap = largest(Number.isFinite(bounds.most[0]) ? bounds.most : bounds.least);
  if (largest(given) <= cap) return [given, bounds];
  if (isBalanced) {
    const heaviest = given.toSorted().reverse();
    let left = sum(given);
    let alone = 0;
    for (; alone < clusters - 1 && heaviest[alone] > left / (clusters - alone); alone++) left -= heaviest[alone];
    cap = left / (clusters - alone) || cap;
  }
  const weights = given.map((weight) => Math.min(weight, cap));
  const total = sum(weights);
  if (isBalanced) return [weights, scaledBounds(bounds, total / sum(given))];
  return [weights, { ...bounds, least: scaledBounds(bounds, Math.min(1, total / sum(bounds.least))).least }];
}
