/** Where the runs under limits on size start. */

import { pickRows } from '../../data/subsets.js';
import { type Prototypes, pointPrototypes } from '../../engine/passes.js';
import { sum } from '../../math/arrays.js';
import { createRandom } from '../../math/random.js';
import { restorePrototypes, storePrototypes } from '../../model/stored.js';
import { drawUniform } from '../../rows/sample.js';
import type { FitContext } from '../context.js';
import { type Bounds, missOf } from './bounds.js';
import { cutStart } from './cut-start.js';

/**
 * The share of the weight that may have to move from the centers of the fit without limits, if they are the only start.
 */
const MOVING = 0.02;
/** The clusters up to which that holds. Among more, even a little weight may have far to go. */
const FEW_CLUSTERS = 64;
/** Up to so many rows × clusters, those centers compete with so many cut starts. */
const SMALL = { pairs: 2 ** 16, starts: 4 };
/** The rows that a start is cut from: for each cluster, at least, and the most values. */
const CUT = { perCluster: 64, least: 8192, values: 2 ** 24 };

/** Centers in such an order that the fuller ones have the larger limits. */
function matched({ clusters, centers }: Prototypes, loads: Float64Array, { least, most }: Bounds): Prototypes {
  const byLimit = [...loads.keys()].sort((a, b) => least[a] - least[b] || most[a] - most[b] || loads[a] - loads[b]);
  const byLoad = [...loads.keys()].sort((a, b) => loads[a] - loads[b]);
  const order: number[] = [];
  for (const [rank, cluster] of byLimit.entries()) order[cluster] = byLoad[rank];
  return pointPrototypes(
    pickRows({ rows: clusters, features: centers.length / clusters, values: centers }, order).values,
    clusters,
  );
}

/** `plain` has the centers without limits, and `loads` the weights of their rows. */
export async function startsFrom(
  { data, settings }: FitContext,
  plain: Prototypes,
  loads: Float64Array,
  bounds: Bounds,
): Promise<Prototypes[]> {
  const { dataset, transform, moments } = data;
  const { clusters } = plain;
  const isUniform = [bounds.least, bounds.most].every((each) => each.every((own) => own === each[0]));
  const moving = sum(loads.map((load, i) => missOf(bounds, i, load))) / (2 * sum(loads));
  const isSmall = dataset.rows * clusters <= SMALL.pairs;
  const own = matched(plain, loads, bounds);
  if (!isSmall && (!isUniform || (moving < MOVING && clusters <= FEW_CLUSTERS))) return [own];
  const starts = isSmall ? [own] : [];
  // A list of limits has no one size that a cut could go by, so the cuts are even.
  const even = sum(loads) / clusters;
  const guide = { plain, loads, least: isUniform ? bounds.least[0] : even, most: isUniform ? bounds.most[0] : even };
  const random = createRandom(settings.seed + 3);
  const wanted = Math.min(Math.floor(CUT.values / dataset.features), Math.max(CUT.least, CUT.perCluster * clusters));
  const sample = await drawUniform(dataset, Math.max(2 * clusters, wanted), random);
  if (sample.rows < clusters) return [own];
  const values = sample.values.map((value, at) => (Number.isNaN(value) ? moments.mean[at % sample.features] : value));
  for (let tried = 0; tried < Math.max(settings.restarts, isSmall ? SMALL.starts : 1); tried++) {
    const start = await cutStart({ ...sample, values }, guide, random, dataset.checkCancelled);
    // A mean of transformed rows need not be the transform of any row, as a center must be.
    starts.push(restorePrototypes(storePrototypes(start, dataset.frame, transform), transform));
  }
  return starts;
}
