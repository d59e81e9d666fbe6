/** The weights of a data set, as one array. */

import type { Dataset } from './dataset.js';

/** The weight of each complete row, in working units. */
export function rowWeights({ stats: { weights, skipped }, rows, weightUnit }: Dataset): Float64Array {
  if (!weights) return new Float64Array(rows).fill(1);
  const isSkipped = new Set(skipped);
  return Float64Array.from(weights, (weight) => weight / weightUnit).filter((_, row) => !isSkipped.has(row));
}
