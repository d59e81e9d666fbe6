/** What a model of medoids keeps beside their values, which are its centers. */

import type { LoadModelOptions } from '../../../model/representation.js';

export type DistanceFunction = NonNullable<LoadModelOptions['metric']>;

/** Gower's distance. The numbers come first, in working coordinates, and then the columns of categories. */
export interface GowerSpec {
  name: 'gower';
  ranges: number[];
  /** For each column of categories, how many features stand for it, and those that stand for an empty cell. */
  categories: { count: number; blanks: number[] }[];
  /** The weight of each number and of each column of categories. They add up to 1. */
  weights: number[];
}

/** Time warping. A back end sees (working value − origin) / spread, which is alike for all steps. */
export interface WarpingSpec {
  name: 'dtw';
  /** How many steps apart two matched ones may lie. */
  band: number;
  origin: number;
  spread: number;
}

/** A function of the user's, which is not saved. */
interface CustomSpec {
  name: 'custom';
  distance?: DistanceFunction;
}

/** A metric, with all that the fit has settled of it. */
export type MetricSpec =
  { name: 'euclidean' | 'manhattan' | 'cosine' | 'correlation' | 'precomputed' } | GowerSpec | WarpingSpec | CustomSpec;

export interface MedoidState {
  metric: MetricSpec;
  /** Each medoid's position among the rows of the fit. In a matrix of distances, that is its column. */
  positions: number[];
}

declare module '../../../model/stored.js' {
  interface ModelState {
    /** The metric and the rows of a model of medoids. */
    medoids?: MedoidState;
  }
}
