/** The last step under limits on size: whole rows get their clusters, and the model what gives those labels again. */

import { readRowsAt } from '../../data/rows-at.js';
import type { Warning } from '../../errors.js';
import { argmin, dot, sum } from '../../math/arrays.js';
import { markOf } from '../../model/border-rows.js';
import { clusterWarning } from '../../model/order.js';
import type { BorderRows, LimitState } from '../../model/size-limits.js';
import { plainList } from '../../model/stored.js';
import { type Bounds, figure, missOf, ROUNDING, scaledBounds } from './bounds.js';
import { exchangeRows, loadsOf } from './exchanges.js';
import { clusterPrices, type Pricing, type PricingPlace } from './pricing.js';
import { pressures } from './transport.js';

/** The share by which the cost may exceed the least. */
const TOLERANCE = 1e-5;
/** A split row of this share of the mean load is given to one cluster, and the others are allotted again, so often. */
const HEAVY = { share: 0.05, rounds: 8 };
/** The step by which prices move away from ties, as a share of the rows' mean distance. */
const CENTERING = 1e-3;
/** The rows in a cluster from which its few ties are not worth that. */
const LARGE_CLUSTER = 1000;
/** The room that exchanges leave at a limit, as a share of the mean weight. */
const TIGHT = 0.1;
/**
 * Back ends may differ on a row whose two cheapest clusters are within this share of its distances and their prices.
 */
const NEAR_TIE = 1e-5;

/**
 * Pins each heavy row that is split where most of it is, if there is room beside the pinned ones. Gives their loads.
 */
function pinHeavyRows(pricing: Pricing, bounds: Bounds): Float64Array | null {
  const {
    candidates,
    places: { splits },
  } = pricing;
  const pins = new Map<number, number>();
  const { weights, pinned } = candidates;
  const loads = new Float64Array(bounds.most.length);
  for (const [row, cluster] of pinned) loads[cluster] += weights[row];
  const bar = (HEAVY.share * sum(weights)) / loads.length;
  const heavy = [...splits.keys()].filter((row) => weights[row] >= bar);
  for (const row of heavy.sort((a, b) => weights[b] - weights[a])) {
    const choices = [
      ...(splits.get(row) ?? []).map(({ cluster }) => cluster),
      ...candidates.offersOf(row).map((offer) => candidates.clusterOf(offer)),
    ];
    const overflows = Float64Array.from(choices, (cluster) =>
      Math.max(0, loads[cluster] + weights[row] - bounds.most[cluster]),
    );
    const cluster = choices[argmin(overflows)];
    pins.set(row, cluster);
    loads[cluster] += weights[row];
  }
  if (pins.size === 0) return null;
  pricing.pin(pins);
  return loads;
}

/** Bounds that can be met beside the loads of pinned rows. */
function besidePinned(bounds: Bounds, pinned: Float64Array, total: number): Bounds {
  const lacking = sum(bounds.least.map((least, i) => Math.max(0, least - pinned[i])));
  const share = Math.min(1, (total - sum(pinned)) / lacking) || 0;
  return {
    least: bounds.least.map((least, i) => Math.min(least, pinned[i] + share * (least - pinned[i]))),
    most: bounds.most.map((most, i) => Math.max(most, pinned[i])),
  };
}

/** Bounds that keep each cluster within `room` of the limit that it presses against. Any more room is paid for. */
function tightBounds({ prices }: Pricing, { least, most }: Bounds, room: number): Bounds {
  const signs = pressures(prices);
  return {
    least: least.map((own, i) => (signs[i] > 0 && Number.isFinite(most[i]) ? Math.max(own, most[i] - room) : own)),
    most: most.map((own, i) => (signs[i] < 0 ? Math.min(own, least[i] + room) : own)),
  };
}

/** The rows that the prices would not surely give their labels. */
async function borderOf({ dataset, weights }: PricingPlace, pricing: Pricing): Promise<BorderRows> {
  const { clusters, distances, length } = await pricing.probeAll();
  const { labels } = pricing.places;
  const prices = clusterPrices(pricing.prices);
  const costAt = (at: number): number => distances[at] + prices[clusters[at]];
  const sizeAt = (at: number): number => distances[at] + Math.abs(prices[clusters[at]]);
  const positions: number[] = [];
  for (let row = 0, at = 0; row < labels.length; row++, at += length) {
    const isNearTie = length > 1 && costAt(at + 1) - costAt(at) <= NEAR_TIE * (sizeAt(at) + sizeAt(at + 1));
    if (weights[row] > 0 && (isNearTie || clusters[at] !== labels[row])) positions.push(row);
  }
  const border: BorderRows = { rows: [], labels: positions.map((row) => labels[row]), marks: [] };
  await readRowsAt(dataset, positions, (values, _, row) => {
    border.rows.push(row);
    border.marks.push(markOf(values));
  });
  return border;
}

/** All in the data's units. */
function missWarnings(loads: Float64Array, bounds: Bounds, heaviest: number, isBalanced: boolean): Warning[] {
  const negligible = 4 * ROUNDING * sum(loads);
  const misses = loads.map((load, i) => missOf(bounds, i, load));
  const worst = argmin(misses.map((miss) => -miss));
  if (misses[worst] <= negligible) return [];
  const cause = `Single rows are too heavy to do better: the heaviest has ${figure(heaviest)}.`;
  const details = { option: 'weights', value: misses[worst] };
  if (isBalanced) {
    const [lightest, fullest] = [loads, loads.map((load) => -load)].map(argmin);
    const spread = loads[fullest] - loads[lightest];
    if (spread <= bounds.most[0] - bounds.least[0] + negligible) return [];
    const range = `from ${figure(loads[lightest])} to ${figure(loads[fullest])}`;
    const word = ([own]: (string | number)[]): string =>
      `The clusters' weights differ by ${figure(spread)}: they range ${range}, which cluster ${own} has. ${cause}`;
    return [clusterWarning('size-limit-missed', [fullest], word, { ...details, value: spread })];
  }
  const isOver = loads[worst] > bounds.most[worst];
  const limit = isOver
    ? `above its most, ${figure(bounds.most[worst])}`
    : `below its least, ${figure(bounds.least[worst])}`;
  const others = misses.filter((miss) => miss > negligible).length - 1;
  const word = ([own]: (string | number)[]): string =>
    `Cluster ${own} weighs ${figure(loads[worst])}, which is ${figure(misses[worst])} ${limit}${others > 0 ? `, and ${others} more miss a limit by no more` : ''}. ${cause}`;
  return [clusterWarning('size-limit-missed', [worst], word, details)];
}

/** The limits as they must hold on the rows' true weights, in working units. */
export interface Demand {
  weights: Float64Array;
  bounds: Bounds;
  isBalanced: boolean;
}

/** Gives the state of a model, the sum of the rows' distances from their clusters, and whether all prices are 0. */
export async function repair(
  place: PricingPlace,
  demand: Demand,
  pricing: Pricing,
): Promise<{ limits: LimitState; cost: number; isNearest: boolean; warnings: Warning[] }> {
  const { dataset, weights, bounds } = place;
  const total = sum(weights);
  const isLarge = dataset.rows >= LARGE_CLUSTER * bounds.most.length;
  await pricing.solve(TOLERANCE);
  for (let round = 0; round < HEAVY.rounds; round++) {
    const pinned = pinHeavyRows(pricing, bounds);
    if (!pinned) break;
    await pricing.solve(TOLERANCE, besidePinned(bounds, pinned, total));
  }
  for (const own of dataset.weighted ? [tightBounds(pricing, bounds, (TIGHT * total) / dataset.rows), bounds] : [])
    await exchangeRows(pricing, own, 4 * ROUNDING * total, dataset.checkCancelled);
  const isNearest = pricing.prices.every((price) => price === 0);
  if (!isNearest && !isLarge) pricing.center((CENTERING * pricing.cost) / total);
  const { weightUnit } = dataset;
  const loads = loadsOf(pricing.places.labels, demand.weights, demand.bounds.most.length).map(
    (load) => load * weightUnit,
  );
  const heaviest = weightUnit * demand.weights.reduce((most, own) => Math.max(most, own));
  return {
    limits: {
      prices: plainList(clusterPrices(pricing.prices)),
      border: await borderOf(place, pricing),
      weight: dataset.stats.totalWeight,
    },
    isNearest,
    cost: dot(demand.weights, pricing.places.distances),
    warnings: missWarnings(loads, scaledBounds(demand.bounds, weightUnit), heaviest, demand.isBalanced),
  };
}
