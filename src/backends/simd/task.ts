/** What the kernels run for a recipe. Two common sweeps have kernels of their own, which give the same to within rounding. */
import type { Dataset } from '../../data/dataset.js';
import { constantsOf, type Prototypes, type Recipe } from '../../engine/passes.js';
import { shapeOf } from '../layout.js';
import type { RowWave } from './kernel.js';

export interface Task extends Pick<RowWave, 'pass' | 'parts' | 'constants' | 'shape'> {
  prototypes: Prototypes;
}

/** From so many on, products are faster than gaps. */
const WIDE_FEATURES = 12;
const WIDE_CLUSTERS = 8;

export function plainTask(
  pass: Task['pass'],
  dataset: Dataset,
  recipe: Recipe,
  prototypes: Prototypes,
  last: Task['parts'][2] = recipe.sums,
): Task {
  const { distance, rule } = recipe;
  const shape = shapeOf(dataset, recipe, prototypes.clusters);
  return { pass, parts: [distance, rule.name, last], constants: constantsOf(rule), shape, prototypes };
}

export function sweepTask(dataset: Dataset, recipe: Recipe, prototypes: Prototypes): Task {
  const { distance, rule, sums } = recipe;
  const hard = distance === 'euclidean' && rule.name === 'hard' && sums === 'means';
  const task = plainTask(hard ? 'sweepHard' : 'sweep', dataset, recipe, prototypes);
  const { features, clusters, fields } = task.shape;
  if (distance !== 'euclidean' || features < WIDE_FEATURES || clusters < WIDE_CLUSTERS) return task;
  const lengths = new Float64Array(clusters);
  for (let at = 0; at < clusters * features; at++)
    lengths[Math.floor(at / features)] += Math.fround(prototypes.centers[at]) ** 2;
  return {
    ...task,
    parts: ['euclideanWide', rule.name, sums],
    shape: { ...task.shape, fields: fields + 1 },
    prototypes: { ...prototypes, metric: lengths },
  };
}
