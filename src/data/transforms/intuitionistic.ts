/** Intuitionistic fuzzy sets as points, so that equations 7 and 10 of Chaudhuri (2015) are Euclidean distances. */

import { InputError, optionError } from '../../errors.js';
import { count } from '../../text.js';
import type { RejectValue, RowTransform } from './row-transform.js';

/** Degrees that were rounded, to f32 or to a few decimals, may add up to a little more than 1. */
const SLACK = 1e-6;

/**
 * Each attribute has `bounds` columns of membership μ and as many of non-membership ν: one each, or a lower and an
 * upper. It gains the hesitations π = 1 − μ − ν, and all are scaled by √(w / 2·bounds), with w the attribute's weight.
 */
export function intuitionistic(bounds: 1 | 2, weights: readonly number[] | null): RowTransform {
  const given = 2 * bounds;
  const transformed = 3 * bounds;
  const factor = (attribute: number, attributes: number): number =>
    Math.sqrt((weights?.[attribute] ?? 1 / attributes) / given);
  return {
    movable: true,
    noun: 'degrees',
    width(cols: number): number {
      if (cols % given !== 0) {
        const groups = bounds === 1 ? 'pairs (μ, ν)' : 'groups of four (μL, μU, νL, νU)';
        const message = `The data has ${count(cols, 'feature')}, but they must come in ${groups}. Add or leave out a column.`;
        throw new InputError('feature-mismatch', message);
      }
      if (weights && weights.length !== cols / given) {
        throw optionError(
          'attributeWeights',
          weights,
          `has ${count(weights.length, 'value')} for ${count(cols / given, 'attribute')}. Give one for each.`,
        );
      }
      return (cols / given) * transformed;
    },
    check(values: ArrayLike<number>, refuse: RejectValue): void {
      for (let col = 0; col < values.length; col++) {
        if (values[col] < 0 || values[col] > 1) refuse(col, 'but a degree lies between 0 and 1. Correct it');
        if (col % bounds === 1 && values[col] < values[col - 1]) {
          refuse(col, `an upper bound below its lower bound ${values[col - 1]}. Swap or correct them`);
        }
        if (col % given === given - 1 && values[col - bounds] + values[col] > 1 + SLACK) {
          refuse(col, `and its membership is ${values[col - bounds]}, so μ + ν > 1. Correct one of them`);
        }
      }
    },
    apply(values: ArrayLike<number>, into: Float64Array): void {
      const attributes = values.length / given;
      for (let attribute = 0; attribute < attributes; attribute++) {
        const scale = factor(attribute, attributes);
        for (let bound = 0; bound < bounds; bound++) {
          const mu = values[attribute * given + bound];
          const nu = values[attribute * given + bounds + bound];
          into[attribute * transformed + bound] = scale * mu;
          into[attribute * transformed + bounds + bound] = scale * nu;
          into[attribute * transformed + given + bound] = scale * (1 - mu - nu);
        }
      }
    },
    restore: (center) =>
      center.flatMap((value, at) =>
        at % transformed < given ? [value / factor(Math.floor(at / transformed), center.length / transformed)] : [],
      ),
  };
}
