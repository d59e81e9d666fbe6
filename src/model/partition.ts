/** The memberships of a few rows that the host holds. */

import { openSession } from '../backends/open.js';
import type { Sample } from '../data/points.js';
import type { Prototypes, Recipe } from '../engine/passes.js';
import type { Execution } from '../engine/select.js';
import type { PartitionedRows } from '../metrics/indices.js';
import { datasetOf } from '../rows/host-points.js';
import type { Labeller, OutputShape } from '../rows/labelling.js';
import { assignRows, sessionLabeller } from '../rows/labelling.js';
/** Labels a sample, and closes the labeller. */
export async function partitionBy(
  labeller: Labeller,
  sample: Sample,
  model: OutputShape,
  outlierThreshold?: number,
): Promise<PartitionedRows> {
  const assigning = assignRows(labeller, sample.rows, model, { soft: true, outlierThreshold });
  const { labels, memberships, typicalities } = await assigning.finally(() => labeller.close());
  return { sample, labels, memberships: memberships as Float32Array, typicalities };
}

export async function partitionRows(
  sample: Sample,
  recipe: Recipe,
  prototypes: Prototypes,
  execution: Execution,
): Promise<PartitionedRows> {
  const session = await openSession(
    await datasetOf(sample, execution.checkCancelled),
    prototypes.clusters,
    execution,
    [],
  );
  return partitionBy(sessionLabeller(session, recipe, prototypes), sample, {
    recipe,
    centers: { length: prototypes.clusters },
  });
}
