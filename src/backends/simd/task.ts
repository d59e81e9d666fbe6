/** What the kernels run for a recipe. Two common sweeps have kernels of their own, which differ only by rounding. */
import type { Dataset } from '../../data/dataset.js';
import { constantsOf, PAIRWISE, type Prototypes, type Recipe } from '../../engine/passes.js';
import { shapeOf } from '../layout.js';
import { plainCenters, quantisedCenters } from './center-tables.js';
import type { RowBatch } from './kernel.js';

export interface Task extends Pick<RowBatch, 'pass' | 'parts' | 'constants' | 'shape'> {
  prototypes: Prototypes;
  /** What a specialised kernel needs to know of the centers, such as their squared lengths. */
  centerTables?: Float32Array;
}

/** The features, and the clusters, from which on products are faster than differences. */
const WIDE_FEATURES = 12;
const WIDE_CLUSTERS = 8;
/** The clusters from which on the products of 16-bit codes repay the coding. */
const CODED_CLUSTERS = 24;

/** The features, and the clusters, from which on the sums take each cluster's own list of rows. */
const SPARSE_FEATURES = 64;
const SPARSE_CLUSTERS = 24;

/** The clusters from which on the hard sums of incomplete rows are quicker a row at a time. */
const ROW_BY_ROW_CLUSTERS = 12;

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
  const task = plainTask('sweep', dataset, recipe, prototypes);
  const { shape } = task;
  if (sums === 'filled' && rule.name === 'hard' && shape.clusters >= ROW_BY_ROW_CLUSTERS)
    return { ...task, parts: [distance, rule.name, 'filledHard'] };
  if (distance !== 'euclidean') return task;
  const isWide = shape.features >= WIDE_FEATURES && shape.clusters >= WIDE_CLUSTERS;
  const isHard = rule.name === 'hard' && sums === 'means';
  const isSparse =
    !isHard && sums === 'means' && shape.features >= SPARSE_FEATURES && shape.clusters >= SPARSE_CLUSTERS;
  const using = (first: Task['parts'][0], centerTables?: Float32Array): Task => {
    return {
      ...task,
      pass: isHard ? 'sweepHard' : 'sweep',
      parts: [first, rule.name, isSparse ? 'sparseMeans' : sums],
      centerTables,
    };
  };
  if (!isWide) return using(isHard ? 'nearestByDifferences' : 'euclidean');
  if (isHard && shape.clusters >= CODED_CLUSTERS) return using('nearestByCodes', quantisedCenters(prototypes, shape));
  return using(isHard ? 'nearestByProducts' : 'euclideanWide', plainCenters(prototypes, shape));
}

/** Finds each row's nearest center by the same Euclidean distances as `assign`, and nothing else. */
export function nearestTask(dataset: Dataset, prototypes: Prototypes): Task {
  const task = plainTask('nearest', dataset, PAIRWISE, prototypes);
  const { shape } = task;
  const isCoded = shape.features >= WIDE_FEATURES && shape.clusters >= WIDE_CLUSTERS;
  if (!isCoded) return { ...task, parts: ['nearestByDifferences', 'hard', 'means'] };
  return { ...task, parts: ['nearestByCodes', 'hard', 'means'], centerTables: quantisedCenters(prototypes, shape) };
}
