import type { Schema } from '../schema.js';

/** What one reading of the rows tells. */
export interface DataStats {
  schema: Schema;
  weights: ArrayLike<number> | null;
  /** The number of all rows, the skipped ones too. */
  rows: number;
  features: number;
  /** The rows that were left out as incomplete, in order. For rows on other machines, only the length is known. */
  skipped: number[];
  /** Whether incomplete rows were kept. Each feature's statistics are then over the rows that have it. */
  hasMissing: boolean;
  totalWeight: number;
  /** Each feature's least value, greatest value and Σ weight · value, over the rows that carry weight. */
  min: Float64Array;
  max: Float64Array;
  sum: Float64Array;
  /** A few of the rows that carry weight, evenly spaced: every `stride`-th of the `counted`. */
  spaced: { rows: ArrayLike<number>[]; stride: number; counted: number };
  /** The moments of the features, or null if they take a second reading. */
  moments: FeatureMoments | null;
}

/** Each feature's weighted mean, as its difference from a pivot, and its variance. */
interface FeatureMoments {
  pivot: Float64Array;
  mean: Float64Array;
  variance: Float64Array;
  /** The weight of the rows that have each feature. */
  weights: Float64Array;
}

/** The statistics of no rows, for a reading to fill. */
export function emptyStats(schema: Schema, weights: ArrayLike<number> | null, features: number): DataStats {
  return {
    schema,
    weights,
    rows: 0,
    features,
    skipped: [],
    hasMissing: false,
    totalWeight: 0,
    min: new Float64Array(features).fill(Number.POSITIVE_INFINITY),
    max: new Float64Array(features).fill(Number.NEGATIVE_INFINITY),
    sum: new Float64Array(features),
    spaced: { rows: [], stride: 1, counted: 0 },
    moments: null,
  };
}

/** The values that the spaced rows have in a column, in rising order. */
export function spacedValues({ rows }: DataStats['spaced'], col: number): Float64Array {
  return Float64Array.from(rows, (row) => row[col])
    .filter(Number.isFinite)
    .sort();
}
