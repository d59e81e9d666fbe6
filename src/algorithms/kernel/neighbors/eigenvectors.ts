/**
 * The leading eigenvectors of a graph's random walk.
 * An iteration on the whole graph would need very many steps to tell a thin curve from a gap.
 * So they are solved exactly on a coarse graph, and then smoothed by a few steps on the whole one.
 */

import type { FaultTolerantGraph } from '../../../backends/open-for-work.js';
import type { SparseMatrix } from '../../../engine/graph.js';
import { kmeansPlusPlus } from '../../../fitting/search/seeding/kmeans-plus-plus.js';
import { type Points, squaredDistance, sum } from '../../../math/arrays.js';
import { groupMeans } from '../../../math/groups.js';
import { KdTree } from '../../../math/kd-tree.js';
import { createRandom } from '../../../math/random.js';
import { topEigenvectors } from '../../../math/top-eigenvectors.js';
import { median } from '../../../math/vectors.js';
import { coarsen, contract, volumesOf } from './coarsen.js';
import { walkOf } from './graph.js';

/** The nodes of the coarse graph: at least so many, and so many for each eigenvector. */
const COARSE = { least: 256, each: 4 };
const SMOOTHING_STEPS = 16;
/** The strength of the faint links by distance. They decide only among pieces that no other link joins. */
const FAINT = 1e-10;

/** The coarse graph's links as a full matrix, with faint ones between all nodes. */
function denseLinks(coarse: SparseMatrix, places: Float64Array, features: number): Float64Array[] {
  const { starts, columns, values } = coarse;
  const volumes = volumesOf(coarse);
  const rows = volumes.length;
  const distances = Array.from(volumes, (_, a) =>
    volumes.map((_, b) => squaredDistance(places, a, places, b, features)),
  );
  const usual = median(distances.map((own) => own.toSorted()[1] ?? 0)) || 1;
  const dense = distances.map((own, a) =>
    own.map((distance, b) => FAINT * Math.min(volumes[a], volumes[b]) * (usual / (usual + distance)) ** 2),
  );
  for (let node = 0; node < rows; node++)
    for (let at = starts[node]; at < starts[node + 1]; at++) dense[node][columns[at]] += values[at];
  return dense;
}

/** Each point's values in the `count` leading eigenvectors. */
export async function leadingEigenvectors(
  graph: FaultTolerantGraph,
  links: SparseMatrix,
  points: Points,
  count: number,
  checkCancelled: () => Promise<void>,
): Promise<Points> {
  const size = Math.max(COARSE.least, COARSE.each * count);
  let { coarse, owners } = await coarsen(links, size, checkCancelled);
  const { features } = points;
  const pieces = coarse.starts.length - 1;
  if (pieces > size) {
    // Of a graph in very many pieces, those that lie near each other count as one.
    const values = groupMeans(points.values, owners, pieces);
    const seeds = await kmeansPlusPlus(
      { rows: pieces, features, values, weights: volumesOf(coarse) },
      size,
      createRandom(0),
      checkCancelled,
    );
    const tree = new KdTree({ rows: size, features, values: seeds });
    const groups = new Int32Array(pieces).map((_, at) =>
      tree.nearest(values.subarray(at * features, (at + 1) * features)),
    );
    coarse = contract(coarse, groups, size);
    owners = owners.map((owner) => groups[owner]);
  }
  const nodes = coarse.starts.length - 1;
  const dense = denseLinks(coarse, groupMeans(points.values, owners, nodes), features);
  const roots = dense.map((row) => Math.sqrt(sum(row)) || 1);
  const normalised = dense.map((row, a) => row.map((link, b) => (link + dense[b][a]) / (2 * roots[a] * roots[b])));
  const vectors = topEigenvectors(normalised, count);
  const values = new Float64Array(points.rows * count).map((_, at) => {
    const owner = owners[Math.floor(at / count)];
    return vectors[at % count][owner] / roots[owner];
  });
  const walk = walkOf(links);
  return graph.attempt((unit) =>
    unit.sparseProduct(walk, { rows: points.rows, features: count, values }, SMOOTHING_STEPS),
  );
}
