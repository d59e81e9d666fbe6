/** An even sample of a stream's rows (Vitter 1985), and the groups that its density has. */
import { mergeDuplicates, pointsFrom } from '../../../data/subsets.js';
import { densityGroups } from '../../../fitting/search/density/groups.js';
import { neighbourCount } from '../../../fitting/search/density/landscape.js';
import { squaredDistance } from '../../../math/arrays.js';
import { KdTree } from '../../../math/kd-tree.js';

const RESERVOIR_ROWS = 2000;

export interface SampledRow {
  values: number[];
  weight: number;
}

/** A number in [0, 1) that looks random but follows from the row's number, so a saved stream needs no generator. */
function scatter(index: number): number {
  let bits = Math.imul(index ^ (index >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** Offers a sample the row that has `index` rows before it. */
export function offerRow(sample: SampledRow[], row: Float64Array, weight: number, index: number): void {
  const place = sample.length < RESERVOIR_ROWS ? sample.length : Math.floor(scatter(index) * (index + 1));
  if (place < RESERVOIR_ROWS) sample[place] = { values: Array.from(row), weight };
}

/** The rows of each group. Stray rows are in none. */
export function groupsOf(sample: readonly SampledRow[]): Float64Array[][] {
  const all = pointsFrom(
    sample.map(({ values }) => values),
    sample[0].values.length,
  );
  const points = mergeDuplicates({ ...all, weights: Float64Array.from(sample, ({ weight }) => weight) });
  const { rows, features, values } = points;
  const rowAt = (row: number): Float64Array => values.subarray(row * features, (row + 1) * features);
  const tree = new KdTree(points);
  const k = neighbourCount(rows);
  const indices = new Int32Array(rows * k);
  for (let row = 0; row < rows; row++) indices.set(tree.neighbours(rowAt(row), k), row * k);
  const distances = Float64Array.from(indices, (other, at) =>
    squaredDistance(values, Math.floor(at / k), values, other, features),
  );
  return densityGroups(points, { indices, distances }).map((members) => members.map(rowAt));
}
