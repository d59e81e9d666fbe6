/**
 * In a wide feature space most rows are about equally far from any single row, so centers that start on rows stay where
 * chance put them. A few iterations of FCM on the sketch let them find the clusters first, at no cost in the rows.
 */

import type { Venue } from '../../../backends/host-rows.js';
import type { Prototypes } from '../../../engine/passes.js';
import { euclidean } from '../../../engine/passes.js';
import { mean } from '../../../engine/updates/mean.js';
import { withFuzzifier } from '../../../fitting/fuzzifier.js';
import type { Settings } from '../../../fitting/options.js';
import { POINTS } from '../../../fitting/point-space.js';
import { Job } from '../../../fitting/solver.js';
import { partitionRows } from '../../../model/labelling.js';
import type { Sketch } from './sketch.js';

const SETTLING = { maxIterations: 60, tolerance: 1e-3, onProgress: undefined };

/** For each start, the weight of each of the sketch's rows in each center, as rows × clusters. */
export async function settleStarts(
  { prepared, coordinates }: Sketch,
  starts: readonly Prototypes[],
  given: Settings,
  { backend, pulse }: Venue,
): Promise<Float64Array[]> {
  // The sketch is too small to repay a GPU's shaders.
  const venue: Venue = { backend: backend === 'reference' ? backend : 'auto', threads: 1, pulse };
  const settings = { ...given, ...SETTLING };
  const space = await POINTS.open(prepared, { ...settings }, venue, []);
  try {
    const weights: Float64Array[] = [];
    for (const start of starts) {
      const { clusters } = start;
      const job = new Job({ ...prepared, settings, space, venue, runs: 0 }, clusters);
      const { run, params } = await withFuzzifier(job, 'auto', (m) =>
        job.iterate(euclidean({ name: 'fuzzy', m }), mean, start),
      );
      const { memberships } = await partitionRows(coordinates, run.recipe, run.prototypes, venue);
      weights.push(
        Float64Array.from(memberships, (u, at) => coordinates.weights[Math.floor(at / clusters)] * u ** params.m),
      );
    }
    return weights;
  } finally {
    await space.close();
  }
}
