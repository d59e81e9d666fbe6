/** What `describe` takes and gives. */

import type { Category } from '../data/matrix.js';
import type { RunOptions } from '../model/options.js';

/** The options of `describe`. */
export interface DescribeOptions extends RunOptions {
  /** A weight for each row. Give those of the fit. A table from `readTable` brings its own. */
  weights?: ArrayLike<number>;
}

export interface CategoryShare {
  /** A value of the column. */
  category: Category;
  /** The share of the weight that has it, from 0 to 1. */
  share: number;
}

/** The figures of some rows. They are exact, by the rows' weights, and in the data's own units. */
export interface Figures {
  /** The number of rows. */
  rows: number;
  /** The sum of their weights. Without weights, each row has 1. */
  weight: number;
  /** The mean of each feature, over the rows that have a value there. Null if none has, and for a categorical model. */
  means: (number | null)[];
  /** The median of each feature that is a number. */
  medians: (number | null)[];
  /** For each feature, the share of the weight that has a value there. */
  present: number[];
  /** For each column of categories, their shares, the largest first. */
  categories: Record<string, CategoryShare[]>;
}

/** The figures of the rows that have one cluster as their label. */
export interface ClusterDescription extends Figures {
  /** The cluster's number. */
  cluster: number;
  /** Its name, if the model has `names`. */
  name?: string;
  /** The position of its medoid, if the model has medoids and these are the rows of its fit. */
  medoid?: number;
  /** The number of its rows with a membership of 0.7 or more. */
  core: number;
  /** Where a text lies beside a vector: the words that tell it from the other clusters, in a sample of the rows. */
  words: string[];
  /** The positions of the three rows of that sample that are nearest to it. */
  typical: number[];
}

/** What `describe` gives. */
export interface Description {
  /** The names of the features, in the order of `means` and `medians`. */
  features: string[];
  /** Each cluster, in the order of their numbers. */
  clusters: ClusterDescription[];
  /** The figures of all complete rows, the outliers too. */
  overall: Figures;
  /** The number of rows that fit no cluster. */
  outliers: number;
}
