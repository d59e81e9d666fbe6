/** The search for short lists, in plain f64: every candidate is measured. */

import type { Dataset } from '../../data/dataset.js';
import { RULES } from '../../engine/parts.js';
import { COST, constantsOf, MASS, type Prototypes, SCATTER } from '../../engine/passes.js';
import {
  headsOf,
  LABELLED,
  type ListOutputs,
  type ListRecipe,
  offsetsOf,
  placesOf,
  pricesOf,
} from '../../engine/short-lists.js';
import { dot, squaredDistance, sum } from '../../math/arrays.js';
import { createShares, smallest } from './parts.js';
import { DISTANCE_FORMULAS, MEMBERSHIPS } from './tables.js';

/** The distance of a row from the point with some number. Past `limit`, any larger value will do. */
type Measure = (row: Float64Array, number: number, limit: number) => number;

function euclideanFrom(points: Float64Array): Measure {
  return (row, number, limit) => squaredDistance(row, 0, points, number, row.length, limit);
}

/** The nearest of the points that it is offered. */
class List {
  readonly numbers: Int32Array;
  readonly distances: Float64Array;
  /** The distances with their prices. */
  readonly costs: Float64Array;

  constructor(
    length: number,
    private readonly measure: Measure,
    private readonly prices?: Float64Array,
  ) {
    this.numbers = new Int32Array(length);
    this.distances = new Float64Array(length);
    this.costs = new Float64Array(length);
  }

  /** Fills it from some ranges of the points, which are in order. A place that stays empty repeats the first. */
  fill(row: Float64Array, ranges: readonly [from: number, to: number][]): void {
    const { numbers, distances, costs, prices } = this;
    const last = numbers.length - 1;
    numbers.fill(-1);
    distances.fill(Number.MAX_VALUE);
    costs.fill(Number.MAX_VALUE);
    for (const [from, to] of ranges) {
      for (let number = from; number < to; number++) {
        const distance = this.measure(row, number, prices ? Number.POSITIVE_INFINITY : costs[last]);
        const cost = distance + (prices?.[number] ?? 0);
        if (!(cost < costs[last])) continue;
        let place = last;
        for (; place > 0 && cost < costs[place - 1]; place--) {
          numbers[place] = numbers[place - 1];
          distances[place] = distances[place - 1];
          costs[place] = costs[place - 1];
        }
        numbers[place] = number;
        distances[place] = distance;
        costs[place] = cost;
      }
    }
    if (numbers[last] < 0) numbers.fill(numbers[0], numbers.indexOf(-1));
  }
}

/** Gives the ranges of the centers that a row is compared with. */
function candidatesOf({ shortList }: ListRecipe, prototypes: Prototypes): (row: Float64Array) => [number, number][] {
  if (!shortList.probing) return () => [[0, prototypes.clusters]];
  const { starts, probes } = shortList.probing;
  const heads = headsOf(prototypes, starts);
  const groups = new List(probes, euclideanFrom(heads.values));
  return (row) => {
    groups.fill(row, [[0, heads.rows]]);
    return Array.from(groups.numbers.toSorted(), (group) => [starts[group], starts[group + 1]]);
  };
}

export async function searchLists(
  dataset: Dataset,
  recipe: ListRecipe,
  prototypes: Prototypes,
  into: ListOutputs,
): Promise<void> {
  const { features } = dataset;
  const { length, nearest } = recipe.shortList;
  const { labels, totals, entries, sums } = into;
  const candidates = candidatesOf(recipe, prototypes);
  const formula = DISTANCE_FORMULAS[recipe.distance];
  const measure: Measure = (row, number, limit) => formula(row, prototypes, number, limit);
  const list = new List(length, measure, pricesOf(recipe, prototypes));
  const { scalars } = placesOf(recipe, prototypes);
  const offsets = offsetsOf(prototypes);
  const constants = constantsOf(recipe.rule);
  const shares = createShares(nearest, RULES[recipe.rule.name].tallies - COST);
  const { memberships, weights, terms } = shares;
  const seen = new Float64Array(nearest);
  /** What the prices add to each place's distance. */
  const surcharges = new Float64Array(nearest);

  function add(
    row: Float64Array,
    rowWeight: number,
    label: number,
    { tallies, moments }: NonNullable<typeof sums>,
  ): void {
    tallies[COST][label] +=
      rowWeight * (terms.length > 0 ? sum(terms[0]) - dot(weights, surcharges) : dot(weights, list.distances));
    tallies[LABELLED][label] += rowWeight;
    for (let place = 0; place < nearest; place++) {
      const i = list.numbers[place];
      const weight = rowWeight * weights[place];
      if (weight === 0) continue;
      tallies[MASS][i] += weight;
      tallies[SCATTER][i] += weight * list.distances[place];
      for (let j = 0; j < features; j++)
        moments[i * features + j] += weight * (Number.isNaN(row[j]) ? prototypes.centers[i * features + j] : row[j]);
    }
  }

  for await (const block of dataset.blocks()) {
    for (let at = 0; at < block.rows; at++) {
      const row = block.values.subarray(at * features, (at + 1) * features);
      const index = block.first + at;
      list.fill(row, candidates(row));
      const least = smallest(list.distances.subarray(0, nearest));
      for (let place = 0; place < nearest; place++) {
        const priced = recipe.shortList.isPriced ? list.costs[place] - list.costs[0] + least : list.distances[place];
        surcharges[place] = priced - list.distances[place];
        seen[place] = priced + (offsets?.[list.numbers[place]] ?? 0);
      }
      MEMBERSHIPS[recipe.rule.name](seen, shares, constants, scalars);
      let best = 0;
      for (let place = 1; place < nearest; place++) if (memberships[place] > memberships[best]) best = place;
      if (labels) labels[index] = list.numbers[best];
      if (totals) totals[index] = sum(memberships);
      entries?.clusters.set(list.numbers, index * length);
      entries?.distances.set(list.distances, index * length);
      entries?.memberships?.fill(0, index * length, (index + 1) * length).set(memberships, index * length);
      if (sums) add(row, block.weights[at], list.numbers[best], sums);
    }
  }
}
