/** A sample of a model's rows as the columns that a null model draws anew, and those columns as points again. */

import { fromWorking } from '../../data/frame.js';
import type { Sample } from '../../data/points.js';
import { pickSample } from '../../data/subsets.js';
import { rowTransformOf } from '../../data/transforms/list.js';
import { dot, type Points, sum } from '../../math/arrays.js';
import { quantile } from '../../math/quantile.js';
import type { Random } from '../../math/random.js';
import { encodedWidth } from '../../model/modes.js';
import type { MeasuredRows } from '../../rows/rows.js';
import { drawUniform } from '../../rows/sample.js';
import type { Column } from './nulls.js';
import { spreadOf } from './scores.js';

/** The commonest categories of a column that are told apart. */
const MOST_CATEGORIES = 16;
/** A column's usual values leave out this share at each end. So many rows or fewer that lie far beyond are strays. */
export const STRAYS = { share: 0.01, rows: 2 };

/** Different rows, by their weights. A heavy row comes only once, since its copies would look like a cluster. */
async function drawDifferentRows(dataset: MeasuredRows, size: number, random: Random): Promise<Sample> {
  const sample = await drawUniform(dataset, size, random);
  if (!dataset.weighted) return sample;
  const { weights } = sample;
  const heavy = dot(weights, weights) / sum(weights);
  return pickSample(
    sample,
    [...weights.keys()].filter((row) => weights[row] > random() * heavy),
  );
}

function indicatorsOf(codes: Float64Array): Float64Array[] {
  const counts = new Map<number, number>();
  for (const code of codes) counts.set(code, (counts.get(code) ?? 0) + 1);
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_CATEGORIES);
  return commonest.map(([own]) => codes.map((code) => Number(code === own)));
}

/** The columns without the rows that hold a lone wild value, which would outweigh all others. */
function withoutStrays(columns: Column[]): Column[] {
  const rows = columns[0].features[0].length;
  const strays = new Set<number>();
  for (const {
    isCategorical,
    features: [values],
  } of columns) {
    if (isCategorical) continue;
    const present = values.filter((value) => !Number.isNaN(value));
    const share = Math.max(STRAYS.share, STRAYS.rows / (present.length - 1));
    const [low, high] = [share, 1 - share].map((own) => quantile(present, null, Math.max(0, Math.min(1, own))));
    const far: number[] = [];
    for (let row = 0; row < rows; row++)
      if (values[row] < 2 * low - high || values[row] > 2 * high - low) far.push(row);
    if (high > low && far.length <= STRAYS.rows) for (const row of far) strays.add(row);
  }
  if (strays.size === 0 || 2 * strays.size > rows) return columns;
  const kept = (values: Float64Array): Float64Array => values.filter((_, row) => !strays.has(row));
  return columns.map((column) => ({ ...column, features: column.features.map(kept) }));
}

export function featuresOf({ rows, features, values }: Points): Float64Array[] {
  return Array.from({ length: features }, (_, col) => {
    const column = new Float64Array(rows);
    for (let row = 0; row < rows; row++) column[row] = values[row * features + col];
    return column;
  });
}

export function joinFeatures(columns: readonly Float64Array[]): Points {
  const rows = columns[0].length;
  const features = columns.length;
  const values = new Float64Array(rows * features);
  for (const [col, column] of columns.entries())
    for (let row = 0; row < rows; row++) values[row * features + col] = column[row];
  return { rows, features, values };
}

/** Under a metric, the columns are the data's own, so that a null's rows can go through the same transform. */
export async function drawColumns(dataset: MeasuredRows, size: number, random: Random): Promise<Column[]> {
  const { transforms, encoding, codebook } = dataset.stats.schema;
  const sample = await drawDifferentRows(dataset, size, random);
  const transform = rowTransformOf(transforms);
  const restored = transform && fromWorking(dataset.frame, sample.values).map((row) => transform.restore(row));
  const all = restored
    ? restored[0].map((_, col) => Float64Array.from(restored, (row) => row[col]))
    : featuresOf(sample);
  if (codebook) return all.map((codes) => ({ isCategorical: true, features: indicatorsOf(codes) }));
  // Longitudes are counted from one of them, so that the date line cuts no region.
  if (transforms.at(-1)?.name === 'geographic') all[1] = all[1].map((own) => ((own - all[1][0] + 540) % 360) - 180);
  const encoded = all.splice(all.length - encodedWidth(encoding));
  return withoutStrays([
    ...all.map((values) => ({ isCategorical: false, features: [values] })),
    ...encoding.map(({ categories }) => ({ isCategorical: true, features: encoded.splice(0, categories.length) })),
  ]);
}

/** The rows of some columns as points between which the model's distance is Euclidean, or nearly so. */
export function pointsOf(columns: readonly Column[], { stats }: MeasuredRows): Points {
  const all = columns.flatMap(({ features }) => features);
  const rows = all[0].length;
  const transform = rowTransformOf(stats.schema.transforms);
  const features = transform?.width(all.length) ?? all.length;
  const values = new Float64Array(rows * features);
  const given = new Float64Array(all.length);
  const isCounts = transform?.movable === false;
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < all.length; col++) given[col] = isCounts ? Math.max(0, all[col][row]) : all[col][row];
    if (transform) transform.apply(given, values.subarray(row * features, (row + 1) * features));
    else values.set(given, row * features);
  }
  // Between near distributions, the Kullback–Leibler divergence is a multiple of the squared distance of their roots.
  return { rows, features, values: stats.schema.transforms.at(-1)?.name === 'kl' ? values.map(Math.sqrt) : values };
}

/** So many columns, those that vary most. */
export function widestColumns(columns: readonly Column[], count: number): Column[] {
  const variances = columns.map(({ features }) => sum(features.map((values) => spreadOf(values).deviation ** 2 || 0)));
  const order = [...columns.keys()].sort((a, b) => variances[b] - variances[a]);
  return order.slice(0, count).map((col) => columns[col]);
}
