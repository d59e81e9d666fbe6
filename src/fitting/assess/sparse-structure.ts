/**
 * The verdict on sparse rows. The rows and their shuffled columns are each fitted in a sketch of their own. If the rows
 * do better, their sketch is also compared with one cloud.
 *
 * The commonest columns of counts have so much scatter that they can hide clusters in all the others. So rows that show
 * nothing are tried again with their columns evened out. What is found there counts if the model's clusters follow it.
 */

import { type Csr, scaleToUnitLength } from '../../data/sparse/csr.js';
import { readerOf } from '../../data/sparse/walk.js';
import { rowTransformOf } from '../../data/transforms/list.js';
import type { Execution } from '../../engine/select.js';
import { dot, type Points, sum } from '../../math/arrays.js';
import type { Random } from '../../math/random.js';
import { labellingRecipe } from '../../model/nearest.js';
import { forFewRows } from '../../rows/host-passes.js';
import { assignRows } from '../../rows/labelling.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { affordableRows, pickRows, type SparseSample, sparseSample } from '../../rows/sparse/draw.js';
import { asEuclidean, sketchOf } from '../../rows/sparse/sketch.js';
import { subsetOf } from '../../rows/sparse/sparse-rows.js';
import { aroundMean } from '../sparse/eigenvalue.js';
import { findSparseStrays } from '../sparse/strays.js';
import { featuresOf, joinFeatures } from './columns.js';
import {
  compare,
  compareWithCloud,
  type Fit,
  type Fitted,
  gainOver,
  repeated,
  type Structure,
  tooFewRows,
} from './comparison.js';
import { scatterLeft } from './scatter.js';
import { shuffledCells } from './sparse-null.js';

/** The rows of the sample: the fewest that can be judged, the usual least and most, and those for each cluster. */
const ROWS = { fewest: 20, least: 2000, most: 8000, perCluster: 60, fewestPerCluster: 4 };
const MOST_CELLS = 2 ** 20;
/** The most clusters that are fitted, and the sketch's coordinates beyond their number. */
const SKETCH = { clusters: 52, spare: 4 };

/** The model's clusters follow a sketch's if they explain this share of the scatter that those do. */
const FOLLOWS = 0.5;

/** Different rows without strays. A heavy one comes only once, as in `drawColumns`. */
async function drawPositions(dataset: MeasuredRows, size: number, random: Random): Promise<number[]> {
  const { positions, weights } = await pickRows(dataset, size, random);
  const strays = new Set(await findSparseStrays(dataset, 2));
  const heavy = dataset.weighted ? dot(weights, weights) / sum(weights) : 0;
  return positions.filter((position, at) => !strays.has(position) && weights[at] > random() * heavy);
}

function atUnitLength(matrix: Csr): Csr {
  return scaleToUnitLength({ ...matrix, data: matrix.data.slice() });
}

/** Each column over the root of its squares plus the average column's, so that a rare one is not magnified. */
function evenedOut(matrix: Csr): Csr {
  const { indices, data, cols } = matrix;
  const squares = new Float64Array(cols);
  for (let at = 0; at < data.length; at++) squares[indices[at]] += data[at] * data[at];
  const usual = sum(squares) / squares.filter(Boolean).length || 1;
  return scaleToUnitLength({
    ...matrix,
    data: data.map((value, at) => value / Math.sqrt(squares[indices[at]] + usual)),
  });
}

/** The share of the scatter of some centered points that lies between their labels. */
function explainedBy(labels: Int32Array, { features, values }: Points): number {
  const groups = new Map<number, { rows: number; sums: Float64Array }>();
  for (const [row, label] of labels.entries()) {
    const group = groups.get(label) ?? { rows: 0, sums: new Float64Array(features) };
    group.rows++;
    for (let j = 0; j < features; j++) group.sums[j] += values[row * features + j];
    groups.set(label, group);
  }
  return sum(Array.from(groups.values(), ({ rows, sums }) => dot(sums, sums) / rows)) / dot(values, values);
}

async function labelsAt(
  { algorithm, params, stored, dataset }: Fitted,
  positions: number[],
  execution: Execution,
): Promise<Int32Array> {
  const recipe = labellingRecipe(algorithm.recipe(params), stored, params.nearest);
  const predictor = { ...stored, recipe, transform: rowTransformOf(dataset.stats.schema.transforms) };
  const labeller = await algorithm.representation.labeller(predictor, subsetOf(dataset, positions), execution, []);
  const { labels } = await assignRows(labeller, positions.length, predictor, {}).finally(() => labeller.close());
  return labels;
}

/** A verdict, with the sketch that it is from and the share of that one's scatter that its clusters leave. */
interface Judged {
  structure: Structure;
  points: Points;
  left: number;
}

/** `shape` maps the rows, and those of each null, before they are sketched. */
async function judge(
  sample: SparseSample,
  shape: (matrix: Csr) => Csr,
  clusters: number,
  random: Random,
  execution: Execution,
): Promise<Judged> {
  const place = { ...forFewRows(execution), threads: 1 };
  /** The sketch of some rows, and the share of their scatter that it has. */
  async function sketched(matrix: Csr): Promise<{ points: Points; share: number }> {
    const own = { ...sample, matrix: shape(matrix) };
    const points = await sketchOf(own, clusters + SKETCH.spare, random, execution);
    return { points, share: Math.min(1, dot(points.values, points.values) / sum(aroundMean(own).distances)) || 0 };
  }
  const fit: Fit = (columns) =>
    scatterLeft(joinFeatures(columns.flatMap(({ features }) => features)), clusters, random, place);
  const { points, share } = await sketched(sample.matrix);
  const columns = featuresOf(points).map((values) => ({ isCategorical: false, features: [values] }));
  const left = await repeated(fit, () => columns);
  const leftOfAll = 1 - share * (1 - left);
  const overShuffled = await compare(leftOfAll, async () => {
    const drawn = await sketched(shuffledCells(sample.matrix, random));
    return 1 - drawn.share * (1 - (await scatterLeft(drawn.points, clusters, random, place)));
  });
  const overCloud = overShuffled.isBeaten ? await compareWithCloud(left, columns, fit, random) : null;
  const structure: Structure = overCloud?.isBeaten
    ? { verdict: 'groups', gain: gainOver(overCloud, left) }
    : { verdict: overCloud ? 'trend' : 'none', gain: gainOver(overShuffled, leftOfAll) };
  return { structure, points, left };
}

/** `wanted` is the number of the model's clusters that are no strays. */
export async function sparseStructure(
  fitted: Fitted,
  wanted: number,
  sampleSize: number | undefined,
  random: Random,
  execution: Execution,
): Promise<Structure> {
  const { dataset } = fitted;
  const usual = Math.max(ROWS.least, Math.min(ROWS.most, ROWS.perCluster * wanted));
  const size = sampleSize ?? affordableRows(dataset, usual, MOST_CELLS, ROWS.least / 4);
  const positions = await drawPositions(dataset, size, random);
  const rows = positions.length;
  const tooFew = tooFewRows(rows, dataset.rows, wanted);
  if (rows < ROWS.fewest) return tooFew;
  const drawn = sparseSample(dataset, { positions, weights: positions.map(() => 1) });
  const sample = asEuclidean(drawn, readerOf(dataset).floor);
  const clusters = Math.min(wanted, SKETCH.clusters, Math.floor(rows / ROWS.fewestPerCluster));
  const shape = rowTransformOf(dataset.stats.schema.transforms) ? atUnitLength : (matrix: Csr): Csr => matrix;
  const { structure } = await judge(sample, shape, clusters, random, execution);
  if (structure.verdict !== 'none') return structure;
  const even = await judge(sample, evenedOut, clusters, random, execution);
  const isFollowed =
    even.structure.verdict !== 'none' &&
    explainedBy(await labelsAt(fitted, positions, forFewRows(execution)), even.points) > FOLLOWS * (1 - even.left);
  if (isFollowed) return even.structure;
  return rows < ROWS.fewestPerCluster * wanted ? tooFew : structure;
}
