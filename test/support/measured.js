import { Dataset } from '../../src/data/dataset.js';
import { openReader } from '../../src/data/sources/reading.js';
import { measure } from '../../src/data/stats/measure.js';
import { fitFrame, sumMoments } from '../../src/data/transforms/scaling.js';
import { scannerFor } from '../../src/rows/host-rows.js';

export const never = async () => {};

/** The set-up of a fit by z-scores, without the fit: the rows' measurement, frame and moments. */
export async function measured(data, where, { weights = null, missing = 'error' } = {}) {
  const reader = await openReader(data, { transforms: [], fixed: null, missing });
  const scanner = scannerFor({ ...where, checkCancelled: never });
  const measurement = await measure(reader, { weights, missing, checkCancelled: never }, scanner);
  const inFrame = (frame) => new Dataset(measurement, frame, never);
  const [frame, moments] = await fitFrame(
    measurement.stats,
    { method: 'zscore', keepsOrigin: false, weights: [] },
    {
      async moments(rough) {
        const dataset = inFrame(rough);
        return (await sumMoments(dataset)).map((sums) => sums.map((sum) => sum / dataset.totalWeight));
      },
    },
  );
  return { ...measurement, frame, moments, dataset: inFrame(frame) };
}
