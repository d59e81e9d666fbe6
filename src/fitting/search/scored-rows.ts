/** The rows that a scan judges its candidates by. */

import type { Sample } from '../../data/points.js';
import { firstCopies } from '../../data/subsets.js';
import { createRandom } from '../../math/random.js';
import { findFence, isInside } from '../../math/strays.js';

/** Rows count as discrete if each distinct one has so many copies on average. */
const COPIES = 4;

/** The rows without their strays. One far row is a perfect cluster, which would outshine every real one. */
function withoutStrays(sample: Sample, unitWeight: number): Sample {
  const fence = findFence(sample, 2, unitWeight);
  if (!fence) return sample;
  return { ...sample, weights: sample.weights.map((weight, row) => (isInside(sample, row, fence) ? weight : 0)) };
}

/** The least difference between two values of a feature, or 0 if it has only one. */
function stepOf({ rows, features, values }: Sample, j: number): number {
  const levels = Float64Array.from({ length: rows }, (_, row) => values[row * features + j]).sort();
  const steps = levels
    .subarray(1)
    .map((level, at) => level - levels[at])
    .filter((step) => step > 0);
  return steps.length > 0 ? steps.reduce((least, step) => Math.min(least, step)) : 0;
}

/** The number of distinct rows if the rows are discrete, and otherwise null. */
function discreteCount(sample: Sample): number | null {
  const distinct = firstCopies(sample).filter((first, row) => first === row).length;
  return distinct * COPIES <= sample.rows ? distinct : null;
}

/**
 * Discrete rows, with each value spread evenly over its step. The copies of a row would be a perfect cluster too, but
 * an answer of 3 on a scale stands for anything from 2.5 to 3.5.
 */
function dequantised(sample: Sample): Sample {
  const { features, values } = sample;
  const steps = Float64Array.from({ length: features }, (_, j) => stepOf(sample, j));
  const random = createRandom(0);
  return { ...sample, values: values.map((value, at) => value + (random() - 0.5) * steps[at % features]) };
}

/** The rows of a scan as it judges them. */
export interface Judged {
  sample: Sample;
  /** The number of distinct rows, if they are discrete. */
  values: number | null;
}

/** `hasSteps` says that the rows are values of the features, and not coordinates in some other space. */
export function judgedRows(drawn: Sample, unitWeight: number, hasSteps: boolean): Judged {
  const sample = withoutStrays(drawn, unitWeight);
  const values = hasSteps ? discreteCount(sample) : null;
  return { sample: values === null ? sample : dequantised(sample), values };
}
