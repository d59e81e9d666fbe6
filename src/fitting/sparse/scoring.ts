/** The scores by which a scan judges its candidates, on a sample of sparse rows. */

import type { Run } from '../../engine/scheduler.js';
import { createRandom } from '../../math/random.js';
import { computeIndices, type Indices } from '../../metrics/compute.js';
import { CRITERIA, type Criterion } from '../../metrics/criteria.js';
import { sparseGeometry } from '../../metrics/sparse-geometry.js';
import { withNearest } from '../../model/nearest.js';
import { sparsePartition } from '../../model/sparse-validity.js';
import { forFewRows } from '../../rows/host-passes.js';
import { assignRows, sessionLabeller } from '../../rows/labelling.js';
import { affordableRows, pickRows, sparseSample } from '../../rows/sparse/draw.js';
import { subsetOf } from '../../rows/sparse/sparse-rows.js';
import type { FitContext } from '../context.js';
import { findSparseStrays } from './strays.js';

/** The rows that are scored. A silhouette takes all pairs, so rows with many cells are fewer. */
const SCORED = { rows: 4096, cells: 2 ** 20, least: 2000 };

/** Gives the function that scores a run. Strays take no part, since one far row is a perfect cluster. */
export async function openScoring(context: FitContext): Promise<(run: Run) => Promise<Indices>> {
  const { data, settings, execution, defer } = context;
  const { dataset } = data;
  const size = affordableRows(dataset, SCORED.rows, SCORED.cells, SCORED.least);
  const drawn = await pickRows(dataset, size, createRandom(~settings.seed));
  const strays = new Set(await findSparseStrays(dataset, 2));
  const weights = drawn.weights.map((weight, at) => (strays.has(drawn.positions[at]) ? 0 : weight));
  const sample = sparseSample(dataset, { ...drawn, weights });
  const session = await subsetOf(dataset, drawn.positions).open(data.distinct.rows, forFewRows(execution), []);
  defer(() => session.close());
  const geometry = sparseGeometry();
  return async (run) => {
    const { clusters } = run.prototypes;
    const recipe = withNearest(run.recipe, clusters, settings.nearest);
    const labeller = sessionLabeller(session, recipe, run.prototypes);
    const labelled = await assignRows(labeller, sample.rows, { recipe, centers: { length: clusters } }, { soft: true });
    const rows = { ...labelled, memberships: labelled.memberships as Float32Array, sample };
    const partition = sparsePartition(dataset, run, geometry, () => [rows]);
    return computeIndices(Object.keys(CRITERIA) as Criterion[], partition, async () => rows, execution);
  };
}
