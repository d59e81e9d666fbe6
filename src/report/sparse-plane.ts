/**
 * Where sparse rows lie in a plot. Two components show next to nothing of them, so they get a map of their clusters.
 */

import { toRows } from '../data/matrix.js';
import type { SparseReader } from '../data/sparse/reader.js';
import { createRandom } from '../math/random.js';
import type { Model } from '../model/model.js';
import { createCancellationCheck } from '../platform/cancellation.js';
import { asEuclidean, sketchOf } from '../rows/sparse/sketch.js';
import { mapClusters } from './cluster-map.js';
import type { Plane } from './plane.js';
import { project } from './projection.js';
import { DESCRIBED, type SampledRow } from './study/sample.js';

const COORDINATES = 56;

export async function sparsePlaneOf(
  { frame, clusters }: Model,
  reader: SparseReader,
  shown: readonly SampledRow[],
): Promise<Plane> {
  const matrix = reader.take(
    shown.map(({ index }) => index),
    frame,
  );
  const sample = asEuclidean(
    { rows: shown.length, matrix, weights: new Float64Array(shown.length).fill(1) },
    reader.floor,
  );
  const execution = { backend: 'auto', checkCancelled: createCancellationCheck(undefined) } as const;
  const rows = toRows((await sketchOf(sample, COORDINATES, createRandom(0), execution)).values, COORDINATES);
  const ones = rows[0].map(() => 1);
  const places = rows.map(project(rows, ones.map(String), ones).place);
  const map = clusters > 1 && clusters <= DESCRIBED && mapClusters(clusters, shown, rows, places);
  return map
    ? { space: 'clusters', axes: ['', ''], ...map, lift: null }
    : { space: 'features', axes: ['component 1', 'component 2'], rows: places, centers: [], lift: null };
}
