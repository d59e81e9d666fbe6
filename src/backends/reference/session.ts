import type { Dataset } from '../../data/dataset.js';
import type { DistanceName } from '../../engine/parts.js';
import { SUMS } from '../../engine/parts.js';
import {
  type Assignment,
  PAIRWISE,
  type Prototypes,
  type Recipe,
  type ReductionName,
  type Sums,
} from '../../engine/passes.js';
import type { Session, SessionRequest } from '../../engine/session.js';
import { RowRule } from './rows.js';
import { searchLists } from './short-lists.js';
import { ACCUMULATORS, DISTANCE_FORMULAS, REDUCTIONS } from './tables.js';

/** The oracle of the other back ends: plain f64, read straight from the data at each pass. */
export function open({ dataset }: SessionRequest): Session {
  return {
    backend: 'reference',
    epsilon: Number.EPSILON,
    sweep: (recipe, prototypes) => sweep(dataset, recipe, prototypes),
    assign: (recipe, prototypes, into) => assign(dataset, recipe, prototypes, into),
    searchLists: (recipe, prototypes, into) => searchLists(dataset, recipe, prototypes, into),
    pairwise: (reduction, targets) => pairwise(dataset, reduction, targets),
    close: async (): Promise<void> => {},
  };
}

async function sweep(dataset: Dataset, recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
  const { clusters, scalars } = prototypes;
  const rule = new RowRule(recipe.rule, clusters, scalars);
  const width = SUMS[recipe.sums].moments(dataset);
  const moments = new Float64Array(clusters * width);
  const momentsOf = Array.from({ length: clusters }, (_, i) => moments.subarray(i * width, (i + 1) * width));
  const accumulate = ACCUMULATORS[recipe.sums];
  await eachRow(dataset, recipe.distance, prototypes, rule.distances, (_, row, rowWeight) => {
    const weights = rule.tally(rowWeight);
    for (let i = 0; i < clusters; i++)
      if (weights[i] !== 0)
        accumulate(row, weights[i], momentsOf[i], prototypes, i, DISTANCE_FORMULAS[recipe.distance]);
  });
  return { tallies: rule.tallies, moments };
}

function assign(dataset: Dataset, recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
  const rule = new RowRule(recipe.rule, prototypes.clusters, prototypes.scalars);
  return eachRow(dataset, recipe.distance, prototypes, rule.distances, (index) => rule.assign(index, into));
}

async function pairwise(dataset: Dataset, reduction: ReductionName, targets: Prototypes): Promise<Float64Array> {
  const results = new Float64Array(dataset.rows);
  const distances = new Float64Array(targets.clusters);
  await eachRow(dataset, PAIRWISE.distance, targets, distances, (index, _, rowWeight) => {
    results[index] = REDUCTIONS[reduction](distances, targets.scalars, rowWeight);
  });
  return results;
}

/** Fills `distances` for each row in turn. */
async function eachRow(
  dataset: Dataset,
  name: DistanceName,
  prototypes: Prototypes,
  distances: Float64Array,
  use: (index: number, row: Float64Array, rowWeight: number) => void,
): Promise<void> {
  const { features } = dataset;
  const distance = DISTANCE_FORMULAS[name];
  const row = new Float64Array(features);
  for await (const { first, rows, values, weights } of dataset.blocks()) {
    for (let at = 0; at < rows; at++) {
      for (let j = 0; j < features; j++) row[j] = values[at * features + j];
      for (let i = 0; i < distances.length; i++) distances[i] = distance(row, prototypes, i);
      use(first + at, row, weights[at]);
    }
  }
}
