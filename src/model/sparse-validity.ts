/** The validity indices of sparse rows. */

import { completeRows, readerOf, weightAt } from '../data/sparse/walk.js';
import { constantsOf, type Prototypes, type Recipe } from '../engine/passes.js';
import type { Execution } from '../engine/select.js';
import { createRandom } from '../math/random.js';
import { computeIndices, type IndexName, type Indices } from '../metrics/compute.js';
import type { Geometry } from '../metrics/geometry.js';
import type { Partition, PartitionedRows } from '../metrics/indices.js';
import { sparseGeometry } from '../metrics/sparse-geometry.js';
import type { RowLabels } from '../rows/labelling.js';
import type { MeasuredRows } from '../rows/rows.js';
import { type Picks, pickRows, type SparseSample, sparseSample } from '../rows/sparse/draw.js';
import { subsetOf } from '../rows/sparse/sparse-rows.js';
import type { ModelInput } from './input.js';
import { restorePrototypes } from './stored.js';

/** The most memberships in memory at once. */
const PIECE_CELLS = 2 ** 23;

/** The partition of some chunks of a data set's rows. Those are without their floor, so the centers lose it too. */
export function sparsePartition(
  dataset: MeasuredRows,
  { recipe, prototypes }: { recipe: Recipe; prototypes: Prototypes },
  geometry: Geometry<SparseSample>,
  chunks: Partition<SparseSample>['chunks'],
): Partition<SparseSample> {
  const { floor } = readerOf(dataset);
  const centers = floor > 0 ? prototypes.centers.map((value) => value - floor) : prototypes.centers;
  const { m } = constantsOf(recipe.rule);
  return { geometry, prototypes: { ...prototypes, centers }, m, unitWeight: 1 / dataset.weightUnit, chunks };
}

export function sparseIndices(
  wanted: readonly IndexName[],
  { dataset, predictor }: ModelInput,
  label: (rows: MeasuredRows) => Promise<RowLabels>,
  execution: Execution,
  { sampleSize, seed }: { sampleSize: number; seed: number },
): Promise<Indices> {
  const prototypes = restorePrototypes(predictor, predictor.transform);
  const weighted = Array.from(completeRows(dataset)).filter((position) => weightAt(dataset, position) > 0);
  const size = Math.ceil(PIECE_CELLS / prototypes.clusters);
  async function partitioned(picks: Picks): Promise<PartitionedRows<SparseSample>> {
    const labelled = await label(subsetOf(dataset, picks.positions));
    return { ...labelled, memberships: labelled.memberships as Float32Array, sample: sparseSample(dataset, picks) };
  }
  let only: PartitionedRows<SparseSample> | undefined;
  async function* chunks(): AsyncIterable<PartitionedRows<SparseSample>> {
    for (let first = 0; first < weighted.length; first += size) {
      const positions = weighted.slice(first, first + size);
      const chunk = only ?? (await partitioned({ positions, weights: positions.map((own) => weightAt(dataset, own)) }));
      if (weighted.length <= size) only = chunk;
      yield chunk;
    }
  }
  const partition = sparsePartition(dataset, { recipe: predictor.recipe, prototypes }, sparseGeometry(), chunks);
  const forPairs = async (): Promise<PartitionedRows<SparseSample>> =>
    partitioned(await pickRows(dataset, sampleSize, createRandom(seed)));
  return computeIndices(wanted, partition, forPairs, execution);
}
