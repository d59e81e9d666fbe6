/** Rows of counts as distributions θ (Inokuchi 2008, chapter 7). Centers come out as distributions too. */

import { sum } from '../../math/arrays.js';
import { phrase, setting } from '../../phrase.js';
import type { RejectValue, RowTransform } from './row-transform.js';

function checkCounts(values: ArrayLike<number>, refuse: RejectValue): void {
  for (let col = 0; col < values.length; col++) {
    if (values[col] < 0)
      refuse(col, phrase`but this metric takes counts. Make it 0 or more, or pass ${setting('metric', 'euclidean')}`);
  }
  if (sum(values) === 0)
    refuse(
      0,
      phrase`as does the whole row, so it is no distribution. Remove the row, or pass ${setting('missing', 'skip')}`,
    );
}

function mapShares(values: ArrayLike<number>, into: Float64Array, map: (share: number) => number): void {
  const total = sum(values);
  for (let col = 0; col < values.length; col++) into[col] = map(values[col] / total);
}

/**
 * The transform of the Hellinger metric, √θ. The squared Euclidean distance between two such rows is the squared
 * Hellinger distance.
 */
export const roots: RowTransform = {
  movable: false,
  noun: 'counts',
  radius: 1,
  width: (cols) => cols,
  check: checkCounts,
  apply: (values, into) => mapShares(values, into, Math.sqrt),
  restore: (transformed) => transformed.map((root) => root * root),
};

/**
 * The transform of the Kullback–Leibler metric: θ, with the share `smoothing` spread evenly, since the divergence from
 * a zero is infinite.
 */
export function distributions(smoothing: number): RowTransform {
  return {
    movable: false,
    noun: 'counts',
    width: (cols) => cols,
    check: checkCounts,
    apply: (values, into) => mapShares(values, into, (share) => (1 - smoothing) * share + smoothing / into.length),
    // A mean of smoothed rows is smooth already.
    applyToCenter: (values, into) => mapShares(values, into, (share) => Math.max(share, smoothing / into.length)),
    restore: (transformed) => [...transformed],
  };
}
