/**
 * Starts for a kernel fit, from a few iterations of FCM on the sketch. In a wide feature space most rows are about
 * equally far from any single row, so centers that start on rows would stay where chance put them.
 */

import type { Prototypes } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import type { FitContext } from '../../../fitting/context.js';
import { POINT_CENTERS } from '../../../fitting/search/point-space.js';
import { Solver } from '../../../fitting/search/solver.js';
import { fuzzyMethod } from '../../../fitting/search/warm-start.js';
import { partitionRows } from '../../../model/partition.js';
import type { Sketch } from './sketch.js';

const REFINEMENT = { maxIterations: 60, tolerance: 1e-3, onProgress: undefined };

/** The refined starts. Each gives the weight of each row of the sketch in each center, as rows × clusters. */
export async function refineStarts(
  { data, coordinates }: Sketch,
  starts: readonly Prototypes[],
  outer: FitContext,
): Promise<Float64Array[]> {
  const { backend, checkCancelled } = outer.execution;
  // The sketch is too small to repay a GPU's shaders.
  const execution: Execution = { backend: backend === 'reference' ? backend : 'auto', threads: 1, checkCancelled };
  const settings = { ...outer.settings, ...REFINEMENT };
  const context: FitContext = {
    ...outer,
    data,
    settings,
    search: { ...outer.search, isLocal: true, extrapolates: false },
    execution,
    warnings: [],
    runs: { count: 0 },
    onCenters: undefined,
    enter() {},
  };
  const space = await POINT_CENTERS.open(context);
  try {
    const weights: Float64Array[] = [];
    for (const start of starts) {
      const { clusters } = start;
      const { run, params } = await fuzzyMethod('auto').search(
        new Solver(context, space, clusters, { starts: async () => [start] }),
      );
      const { memberships } = await partitionRows(coordinates, run.recipe, run.prototypes, execution);
      weights.push(
        Float64Array.from(memberships, (u, at) => coordinates.weights[Math.floor(at / clusters)] * u ** params.m),
      );
    }
    return weights;
  } finally {
    await space.close();
  }
}
