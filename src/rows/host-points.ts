import { identityFrame } from '../data/frame.js';
import type { Sample } from '../data/points.js';
import { toInput } from '../data/sources/input.js';
import { RowReader } from '../data/sources/reader.js';
import type { OpenScanner } from '../data/stats/measure.js';
import { measure } from '../data/stats/measure.js';
import type { Points } from '../math/arrays.js';
import type { CancellationCheck } from '../platform/cancellation.js';
import { HostRows } from './host-rows.js';
import { MeasuredRows } from './rows.js';

/** Rows in working coordinates as a data set. It has their weights over its `weightUnit`. */
export async function datasetOf(
  { rows, features, values, weights, hasMissing }: Points & Partial<Sample> & { hasMissing?: boolean },
  checkCancelled: CancellationCheck,
  categories?: number,
  openScanner?: OpenScanner,
): Promise<MeasuredRows> {
  const matrix = { data: values, rows, cols: features };
  const reader = new RowReader(toInput(matrix, { square: true }), {
    names: null,
    transforms: [],
    encoding: [],
    codebook: null,
  });
  const measured = await measure(
    reader,
    { weights: weights ?? null, missing: hasMissing ? 'keep' : 'error', checkCancelled },
    openScanner,
  );
  return new MeasuredRows(new HostRows(matrix), measured, checkCancelled, identityFrame(features), categories);
}
