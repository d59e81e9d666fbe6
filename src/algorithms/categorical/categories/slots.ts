import type { Sample } from '../../../data/points.js';
import { pickRows } from '../../../data/subsets.js';
import { type Points, sum } from '../../../math/arrays.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';

/** Points whose squared distance is their number of mismatches. */
export function oneHot({ rows, features, values }: Points, slots: number): Points {
  const encoded = new Float64Array(rows * slots);
  for (let at = 0; at < rows * features; at++) encoded[Math.floor(at / features) * slots + values[at]] = Math.SQRT1_2;
  return { rows, features: slots, values: encoded };
}

/**
 * Cao, Liang and Bai (2009): first the densest row, and then each time the row with the largest density × distance from
 * the nearest one chosen. A row's density is the total frequency of its categories.
 */
export async function densestModes(
  sample: Sample,
  frequencies: Float64Array,
  clusters: number,
  checkCancelled: CancellationCheck,
): Promise<Float64Array> {
  const { rows, features, values } = sample;
  const rowAt = (row: number): Float64Array => values.subarray(row * features, (row + 1) * features);
  const densities = Float64Array.from({ length: rows }, (_, row) => sum(rowAt(row).map((slot) => frequencies[slot])));
  const nearest = new Float64Array(rows).fill(features);
  const chosen: number[] = [];
  while (chosen.length < clusters) {
    let best = 0;
    // The margin keeps the rounding of weights from breaking a tie.
    for (let row = 1; row < rows; row++)
      if (densities[row] * nearest[row] > (1 + 1e-9) * densities[best] * nearest[best]) best = row;
    chosen.push(best);
    for (let row = 0; row < rows; row++) {
      let mismatches = 0;
      for (let j = 0; j < features; j++)
        mismatches += Number(values[row * features + j] !== values[best * features + j]);
      nearest[row] = Math.min(nearest[row], mismatches);
    }
    await checkCancelled();
  }
  return pickRows(sample, chosen).values;
}
