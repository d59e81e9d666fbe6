/**
 * The verdict on sparse rows. The rows and their shuffled columns are each fitted in a sketch of their own. If the rows
 * do better, their sketch is also compared with one cloud.
 */

import { type Csr, squaredLengths } from '../../data/sparse/csr.js';
import { readerOf } from '../../data/sparse/walk.js';
import { rowTransformOf } from '../../data/transforms/list.js';
import type { Execution } from '../../engine/select.js';
import { dot, type Points, sum } from '../../math/arrays.js';
import type { Random } from '../../math/random.js';
import { forFewRows } from '../../rows/host-passes.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { affordableRows, pickRows, type SparseSample, sparseSample } from '../../rows/sparse/draw.js';
import { asEuclidean, sketchOf } from '../../rows/sparse/sketch.js';
import { aroundMean } from '../sparse/eigenvalue.js';
import { findSparseStrays } from '../sparse/strays.js';
import { featuresOf, joinFeatures } from './columns.js';
import { compare, compareWithCloud, type Fit, gainOver, repeated, type Structure, tooFewRows } from './comparison.js';
import { scatterLeft } from './scatter.js';
import { shuffledCells } from './sparse-null.js';

/** The rows of the sample: the fewest that can be judged, the usual least and most, and those for each cluster. */
const ROWS = { fewest: 20, least: 2000, most: 8000, perCluster: 60, fewestPerCluster: 4 };
const MOST_CELLS = 2 ** 20;
/** The most clusters that are fitted, and the sketch's coordinates beyond their number. */
const SKETCH = { clusters: 52, spare: 4 };

/** Different rows without strays, each of which counts once. A heavy one comes only once, as in `drawColumns`. */
async function drawRows(dataset: MeasuredRows, size: number, random: Random): Promise<SparseSample> {
  const { positions, weights } = await pickRows(dataset, size, random);
  const strays = new Set(await findSparseStrays(dataset, 2));
  const heavy = dataset.weighted ? dot(weights, weights) / sum(weights) : 0;
  const kept = positions.filter((position, at) => !strays.has(position) && weights[at] > random() * heavy);
  return asEuclidean(sparseSample(dataset, { positions: kept, weights: kept.map(() => 1) }), readerOf(dataset).floor);
}

function atUnitLength(matrix: Csr): Csr {
  const data = matrix.data.slice();
  for (const [row, squared] of squaredLengths(matrix).entries())
    for (let at = matrix.indptr[row]; at < matrix.indptr[row + 1]; at++) data[at] /= Math.sqrt(squared) || 1;
  return { ...matrix, data };
}

export async function sparseStructure(
  dataset: MeasuredRows,
  wanted: number,
  sampleSize: number | undefined,
  random: Random,
  execution: Execution,
): Promise<Structure> {
  const usual = Math.max(ROWS.least, Math.min(ROWS.most, ROWS.perCluster * wanted));
  const sample = await drawRows(
    dataset,
    sampleSize ?? affordableRows(dataset, usual, MOST_CELLS, ROWS.least / 4),
    random,
  );
  const { rows } = sample;
  const tooFew = tooFewRows(rows, dataset.rows, wanted);
  if (rows < ROWS.fewest) return tooFew;
  const clusters = Math.min(wanted, SKETCH.clusters, Math.floor(rows / ROWS.fewestPerCluster));
  const place = { ...forFewRows(execution), threads: 1 };
  const hasDirections = rowTransformOf(dataset.stats.schema.transforms) !== null;

  /** The sketch of some rows, and the share of their scatter that it has. */
  async function sketched(matrix: Csr): Promise<{ points: Points; share: number }> {
    const own = { ...sample, matrix: hasDirections ? atUnitLength(matrix) : matrix };
    const points = await sketchOf(own, clusters + SKETCH.spare, random, execution);
    return { points, share: Math.min(1, dot(points.values, points.values) / sum(aroundMean(own).distances)) || 0 };
  }
  const fit: Fit = (columns) =>
    scatterLeft(joinFeatures(columns.flatMap(({ features }) => features)), clusters, random, place);

  const { points, share } = await sketched(sample.matrix);
  const columns = featuresOf(points).map((values) => ({ isCategorical: false, features: [values] }));
  const leftInSketch = await repeated(fit, () => columns);
  const left = 1 - share * (1 - leftInSketch);
  const overShuffled = await compare(left, async () => {
    const drawn = await sketched(shuffledCells(sample.matrix, random));
    return 1 - drawn.share * (1 - (await scatterLeft(drawn.points, clusters, random, place)));
  });
  const gain = gainOver(overShuffled, left);
  if (!overShuffled.isBeaten) return rows < ROWS.fewestPerCluster * wanted ? tooFew : { verdict: 'none', gain };
  const overCloud = await compareWithCloud(leftInSketch, columns, fit, random);
  return overCloud.isBeaten
    ? { verdict: 'groups', gain: gainOver(overCloud, leftInSketch) }
    : { verdict: 'trend', gain };
}
