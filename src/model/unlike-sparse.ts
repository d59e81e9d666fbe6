/** Whether new sparse rows are about as long as those of a fit. A model of such rows has no extent of each feature. */

import { factors } from '../data/frame.js';
import { type Warning, warning } from '../errors.js';
import { sum } from '../math/arrays.js';
import type { ModelInput } from './input.js';

/** The fewest rows that tell, and the factor on their length that is too much. */
const UNLIKE = { rows: 20, factor: 8 };

export async function unlikeSparseWarnings({ dataset, predictor }: ModelInput): Promise<Warning[]> {
  const { centers, frame, transform, state } = predictor;
  if (transform || state.extent || dataset.rows < UNLIKE.rows) return [];
  const [, squares] = await dataset.source.sumMoments(dataset);
  const length = Math.sqrt(sum(squares) / dataset.totalWeight);
  const factor = factors(frame);
  const lengths = centers.map((center) =>
    Math.sqrt(center.reduce((total, value, col) => total + ((value - frame.offset[col]) * factor[col]) ** 2, 0)),
  );
  // In the frame, the fit's rows had a spread near 1, and were on the whole longer than their centers.
  const isLong = length > UNLIKE.factor && lengths.every((own) => length > UNLIKE.factor * own);
  const isShort = lengths.every((own) => UNLIKE.factor * length < own);
  const message = `These rows have far ${isLong ? 'larger' : 'smaller'} values than those of the fit. The labels of such rows mean little. Check their units, or fit again.`;
  return isLong || isShort ? [warning('unlike-training', message)] : [];
}
