import type { Dataset } from '../../data/dataset.js';
import {
  type Assignment,
  type DistanceName,
  MASS,
  momentCount,
  type Prototypes,
  type Recipe,
  type RuleName,
  SCATTER,
  type Session,
  type SessionRequest,
  type Sums,
  type SumsName,
  tallyCount,
} from '../../engine/passes.js';
import { euclidean } from './distance/euclidean.js';
import { fuzzy } from './membership/fuzzy.js';
import { hard } from './membership/hard.js';
import type { Accumulate, Distance, Membership, Shares } from './parts.js';
import { means } from './sums/means.js';

const DISTANCES: Record<DistanceName, Distance> = { euclidean };
const RULES: Record<RuleName, Membership> = { hard, fuzzy };
const SUMS: Record<SumsName, Accumulate> = { means };

/** A row, as both passes see it. */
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
    close: async (): Promise<void> => {},
  };
}

async function sweep(dataset: Dataset, recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
  const { clusters } = prototypes;
  const width = momentCount(recipe.sums, dataset.features);
  const tallies = Array.from({ length: tallyCount(recipe.rule) }, () => new Float64Array(clusters));
  const moments = new Float64Array(clusters * width);
  const momentsOf = Array.from({ length: clusters }, (_, i) => moments.subarray(i * width, (i + 1) * width));
  const accumulate = SUMS[recipe.sums];
  await eachRow(dataset, recipe, prototypes, ({ row, rowWeight, distances, weights }) => {
    for (let i = 0; i < clusters; i++) {
      const weight = rowWeight * weights[i];
      if (weight === 0) continue;
      tallies[MASS][i] += weight;
      tallies[SCATTER][i] += weight * distances[i];
      accumulate(row, weight, momentsOf[i]);
    }
  });
  return { tallies, moments };
}

function assign(dataset: Dataset, recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
  return eachRow(dataset, recipe, prototypes, ({ index, memberships }) => {
    let label = 0;
    for (let i = 1; i < memberships.length; i++) if (memberships[i] > memberships[label]) label = i;
    into.labels[index] = label;
    into.memberships?.set(memberships, index * memberships.length);
  });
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
  const membership = RULES[recipe.rule.name];
  const rule = { m: 2, ...recipe.rule };
  const visit: Visit = {
    index: 0,
    row: new Float64Array(features),
    rowWeight: 1,
    distances: new Float64Array(clusters),
    memberships: new Float64Array(clusters),
    weights: new Float64Array(clusters),
  };
  for await (const { first, rows, values, weights } of dataset.blocks()) {
    for (let row = 0; row < rows; row++) {
      visit.index = first + row;
      visit.rowWeight = weights[row];
      for (let j = 0; j < features; j++) visit.row[j] = values[row * features + j];
      for (let i = 0; i < clusters; i++) visit.distances[i] = distance(visit.row, prototypes, i);
      membership(visit.distances, visit, rule);
      use(visit);
    }
  }
}
