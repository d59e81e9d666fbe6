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

/** A transform of the given name. */
interface Named<Name> {
  /** Which transform it is. */
  name: Name;
}

/** The transform that makes each row of counts a distribution. */
interface DistributionSpec extends Named<'kl'> {
  /** The share of each row that is spread evenly over its features. */
  smoothing: number;
}

/** The transform of intuitionistic degrees. */
interface DegreesSpec extends Named<'degrees'> {
  /** How many columns a degree has: 1, or 2 for an interval. */
  bounds: 1 | 2;
  /** The weight of each attribute, or null if they are equal. */
  weights: readonly number[] | null;
}

/** The transform that blanks the values which mean missing. */
interface MissingValuesSpec extends Named<'missing-values'> {
  /** The values that mean missing. */
  values: MissingValues;
}

/** The transform that makes a feature of each category. */
interface EncodeSpec extends Named<'encode'> {
  /** The columns of categories, or true until a fit has chosen them. */
  columns: true | readonly string[];
}

/** The transform that makes a feature of each word in a column of documents. The features' names are those words. */
interface TextSpec extends Named<'text'> {
  /** The column of documents. */
  column: string;
  /** Each word's inverse document frequency. It is empty until the rows are read. */
  idf: readonly number[];
}

/** The transform that takes the logarithms of some columns. */
export interface LogSpec extends Named<'log'> {
  /** The positions of those columns, or true for all. Until the rows are read, they may be names. */
  columns: true | readonly (string | number)[];
}

/** The name and the constants of a `RowTransform`. */
export type RowTransformSpec = Named<Direction | 'geographic' | 'hellinger'> | DistributionSpec | DegreesSpec;

/** One step on the way from the rows as they are given to the features that are clustered. */
export type TransformSpec = MissingValuesSpec | TextSpec | EncodeSpec | LogSpec | RowTransformSpec;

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
