/** What the values of a row stand for, and the transforms that led to them. All of it but a codebook is plain data. */

import type { Codebook } from './columns/codebook.js';
import type { Category } from './matrix.js';
import type { MissingValues } from './transforms/missing-values.js';

/** A column of categories that has become one feature for each category: 1 in its rows, and 0 in the others. */
export interface EncodedColumn {
  name: string;
  categories: Category[];
  /** Each category's share of the fitted rows. A row of any other category gets these in place of 0 and 1. */
  shares: number[];
}

/** The metrics that scale each row to length 1. `'correlation'` first takes the row's mean away. */
export type Direction = 'cosine' | 'correlation';

/** The name and the constants of a `RowTransform`. */
export type RowTransformSpec =
  | { name: Direction | 'geographic' | 'hellinger' }
  | { name: 'kl'; smoothing: number }
  | { name: 'degrees'; bounds: 1 | 2; weights: readonly number[] | null };

/** One step on the way from the rows as they are given to the features that are clustered. */
export type TransformSpec =
  | { name: 'missing-values'; values: MissingValues }
  | { name: 'encode'; columns: true | readonly string[] }
  | RowTransformSpec;

export interface Schema {
  /** The names of the features before any `RowTransform`, or null if they have none. */
  names: readonly string[] | null;
  /** The transforms, in the order in which they are applied. */
  transforms: readonly TransformSpec[];
  /** The columns of categories that the last features stand for. */
  encoding: readonly EncodedColumn[];
  /** What the values stand for if they are the codes of categories, and otherwise null. */
  codebook: Codebook | null;
}

export function directionOf(transforms: readonly TransformSpec[]): Direction | undefined {
  return transforms.map(({ name }) => name).find((name) => name === 'cosine' || name === 'correlation');
}
