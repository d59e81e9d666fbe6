/** Finds the few columns that dwarf all others. */

import { sum } from '../../math/arrays.js';

/** The share of the squared sizes from which one column decides the clusters alone. */
const NEARLY_ALL = 0.97;
/** How many columns may have that share between them. They are at most half of all. */
const FEW: readonly number[] = [1, 2, 3, 4];

export interface Dominant {
  /** The largest comes first. */
  columns: number[];
  /** Their share of the sum of all squared sizes. */
  share: number;
}

/** Each group of the largest columns whose last one has nearly all that the larger ones leave, the smallest first. */
export function dominantColumns(sizes: Float64Array): Dominant[] {
  const squares = sizes.map((size) => size * size);
  const order = [...squares.keys()].filter((col) => squares[col] > 0).sort((a, b) => squares[b] - squares[a]);
  const shareOf = (count: number): number => sum(order.slice(0, count).map((col) => squares[col])) / sum(squares);
  return FEW.filter(
    (few) => 2 * few <= order.length && 1 - shareOf(few) <= (1 - NEARLY_ALL) * (1 - shareOf(few - 1)),
  ).map((few) => ({ columns: order.slice(0, few), share: shareOf(few) }));
}
