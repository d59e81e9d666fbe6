/**
 * Rows as directions: the metrics `'cosine'` and `'correlation'`.
 * Between two rows of length 1, the squared Euclidean distance is 2 (1 − cos), and 2 (1 − r) if each had the mean 0.
 */
import { InputError } from '../../errors.js';
import type { RowTransform } from './row-transform.js';

/**
 * Writes a row at length 1. An incomplete one gets the length that its values would have in a whole row of length 1.
 * One without a direction becomes NaN, and one with an infinite value is copied.
 * backends/simd/kernels/raw/steps.ts does the same.
 */
function normalise(values: ArrayLike<number>, into: Float64Array, isCentered: boolean): void {
  let present = 0;
  let largest = 0;
  let pivot = 0;
  for (let j = 0; j < values.length; j++) {
    into[j] = values[j];
    if (Number.isNaN(values[j])) continue;
    present++;
    largest = Math.max(largest, Math.abs(values[j]));
    if (isCentered) pivot = values[j];
  }
  if (largest === Number.POSITIVE_INFINITY) return;
  // The differences from a value of the row are exactly 0 in a constant one.
  let total = 0;
  for (let j = 0; j < into.length; j++) {
    into[j] = (into[j] - pivot) / largest;
    total += into[j] || 0;
  }
  const mean = isCentered ? total / present : 0;
  let squares = 0;
  for (let j = 0; j < into.length; j++) squares += (into[j] - mean) ** 2 || 0;
  const factor = Math.sqrt(present / into.length / squares);
  for (let j = 0; j < into.length; j++) into[j] = (into[j] - mean) * factor;
}

function directions(direction: 'cosine' | 'correlation', lengthOf: (features: number) => number): RowTransform {
  const isCentered = direction === 'correlation';
  const unit = (values: ArrayLike<number>): Float64Array => {
    const into = new Float64Array(values.length);
    normalise(values, into, isCentered);
    return into;
  };
  return {
    movable: true,
    noun: 'directions',
    radius: 1,
    direction,
    width(cols: number): number {
      const least = isCentered ? 3 : 2;
      if (cols >= least) return cols;
      const message = `The ${direction} metric compares rows of ${least} features or more, but the data has ${cols}.`;
      throw new InputError('too-few-features', message, { option: 'metric' });
    },
    check(values, refuse): void {
      if (Number.isNaN(unit(values)[0])) refuse(0, 'as does the whole row, so it has no direction');
    },
    apply: (values, into) => normalise(values, into, isCentered),
    // The mean of opposite rows has no direction, and then any will do.
    restore(center: readonly number[]): number[] {
      const direction = unit(center);
      const own = direction.every(Number.isNaN) ? unit(center.map((_, j) => Number(j === 0))) : direction;
      return center.map((_, j) => own[j] * lengthOf(center.length));
    },
  };
}

/** Centers are unit vectors. */
export const cosine: RowTransform = directions('cosine', () => 1);

/** Centers have the mean 0 and the variance 1. */
export const correlation: RowTransform = directions('correlation', Math.sqrt);
