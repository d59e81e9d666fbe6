import type { Dataset } from '../../data/dataset.js';
import { sum } from '../../data/matrix.js';
import {
  type Assignment,
  COST,
  constantsOf,
  MASS,
  momentCount,
  PAIRWISE,
  type Prototypes,
  type Recipe,
  type ReductionName,
  RULES,
  SCATTER,
  type Session,
  type SessionRequest,
  type Sums,
} from '../../engine/passes.js';
import { createShares, type Shares } from './parts.js';
import { DISTANCES, MEMBERSHIPS, REDUCTIONS, SUMS } from './tables.js';

/** A row, as the passes see it. */
interface Visit extends Shares {
  index: number;
  row: Float64Array;
  rowWeight: number;
  distances: Float64Array;
}

/** The oracle of the other back ends: plain f64, read straight from the data at each pass. */
export function openReference({ dataset }: SessionRequest): Session {
  return {
    backend: 'reference',
    epsilon: Number.EPSILON,
    sweep: (recipe, prototypes) => sweep(dataset, recipe, prototypes),
    assign: (recipe, prototypes, into) => assign(dataset, recipe, prototypes, into),
    pairwise: (reduction, targets) => pairwise(dataset, reduction, targets),
    close: async (): Promise<void> => {},
  };
}

async function sweep(dataset: Dataset, recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
  const { clusters } = prototypes;
  const width = momentCount(recipe.sums, dataset.features);
  const tallies = Array.from({ length: RULES[recipe.rule.name].tallies }, () => new Float64Array(clusters));
  const moments = new Float64Array(clusters * width);
  const momentsOf = Array.from({ length: clusters }, (_, i) => moments.subarray(i * width, (i + 1) * width));
  const accumulate = SUMS[recipe.sums];
  await eachRow(dataset, recipe, prototypes, ({ row, rowWeight, distances, weights, terms }) => {
    for (let i = 0; i < clusters; i++) {
      for (let k = 0; k < terms.length; k++) tallies[COST + k][i] += rowWeight * terms[k][i];
      const weight = rowWeight * weights[i];
      if (weight === 0) continue;
      tallies[MASS][i] += weight;
      tallies[SCATTER][i] += weight * distances[i];
      accumulate(row, weight, momentsOf[i], prototypes, i);
    }
  });
  return { tallies, moments };
}

function assign(dataset: Dataset, recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
  return eachRow(dataset, recipe, prototypes, ({ index, memberships, typicalities }) => {
    let label = 0;
    for (let i = 1; i < memberships.length; i++) if (memberships[i] > memberships[label]) label = i;
    into.labels[index] = label;
    into.memberships?.set(memberships, index * memberships.length);
    into.typicalities?.set(typicalities, index * typicalities.length);
    if (into.totals) into.totals[index] = sum(typicalities);
  });
}

async function pairwise(dataset: Dataset, reduction: ReductionName, targets: Prototypes): Promise<Float64Array> {
  const results = new Float64Array(dataset.rows);
  await eachRow(dataset, PAIRWISE, targets, ({ index, distances, rowWeight }) => {
    results[index] = REDUCTIONS[reduction](distances, targets.scalars, rowWeight);
  });
  return results;
}

async function eachRow(
  dataset: Dataset,
  recipe: Recipe,
  prototypes: Prototypes,
  use: (visit: Visit) => void,
): Promise<void> {
  const { features } = dataset;
  const { clusters } = prototypes;
  const distance = DISTANCES[recipe.distance];
  const membership = MEMBERSHIPS[recipe.rule.name];
  const constants = constantsOf(recipe.rule);
  const visit: Visit = {
    index: 0,
    row: new Float64Array(features),
    rowWeight: 1,
    distances: new Float64Array(clusters),
    ...createShares(clusters, RULES[recipe.rule.name].tallies - COST),
  };
  for await (const { first, rows, values, weights } of dataset.blocks()) {
    for (let row = 0; row < rows; row++) {
      visit.index = first + row;
      visit.rowWeight = weights[row];
      for (let j = 0; j < features; j++) visit.row[j] = values[row * features + j];
      for (let i = 0; i < clusters; i++) visit.distances[i] = distance(visit.row, prototypes, i);
      membership(visit.distances, visit, constants, prototypes.scalars);
      use(visit);
    }
  }
}
