/**
 * A few dense coordinates for sparse rows: their projection on about their leading principal components. Those keep
 * what k clusters share, and lose most of what each row has alone (Drineas et al. 2004). The components are found by
 * subspace iteration (Halko, Martinsson and Tropp 2011), whose products are passes on a back end.
 */

import { openGraph } from '../../backends/open-for-work.js';
import { type Csr, squaredLengths, transpose } from '../../data/sparse/csr.js';
import type { SparseMatrix } from '../../engine/graph.js';
import type { Execution } from '../../engine/select.js';
import { dot, type Points } from '../../math/arrays.js';
import { quantile } from '../../math/quantile.js';
import type { Random } from '../../math/random.js';
import { cholesky, whitenVector } from '../../math/symmetric.js';
import { forFewRows } from '../host-passes.js';
import type { SparseSample } from './draw.js';

const ITERATIONS = 4;
/** The coordinates in one product. */
const STRIP = 16;
/** No row counts for more than so many usual ones in the choice of the components. */
const MOST_INFLUENCE = 16;
/** The share of the largest variance that is added to each, since the products have the rounding of f32. */
const RIDGE = 1e-6;

/** The roots of the weights at which the rows count. */
function influenceOf({ matrix, weights }: SparseSample): Float64Array {
  const lengths = squaredLengths(matrix);
  const scatters = lengths.map((squared, row) => weights[row] * squared).filter((scatter) => scatter > 0);
  const most = MOST_INFLUENCE * (quantile(scatters, null, 0.5) || 1);
  return weights.map((weight, row) => Math.sqrt(Math.min(weight, most / lengths[row])));
}

/** The matrix with each row times its factor, and without the columns that link no two rows. */
function linkingPart({ indptr, indices, data, rows, cols }: Csr, factors: Float64Array): Csr {
  const counts = new Int32Array(cols);
  for (let at = 0; at < indices.length; at++) counts[indices[at]]++;
  let kept = 0;
  const places = counts.map((count) => (count > 1 ? kept++ : -1));
  const cells = counts.reduce((total, count) => (count > 1 ? total + count : total), 0);
  const part = { indptr: new Uint32Array(rows + 1), indices: new Int32Array(cells), data: new Float32Array(cells) };
  for (let row = 0, next = 0; row < rows; row++) {
    for (let at = indptr[row]; at < indptr[row + 1]; at++) {
      if (places[indices[at]] < 0) continue;
      part.indices[next] = places[indices[at]];
      part.data[next++] = factors[row] * data[at];
    }
    part.indptr[row + 1] = next;
  }
  return { ...part, rows, cols: kept };
}

function asOperand({ indptr, indices, data }: Csr): SparseMatrix {
  return { starts: new Int32Array(indptr), columns: indices, values: data };
}

/** Takes from each column its part along `along`, which centers rows that have been multiplied by that. */
function center({ rows, features, values }: Points, along: Float64Array): void {
  const parts = new Float64Array(features);
  const squared = dot(along, along);
  for (let row = 0; row < rows; row++)
    for (let j = 0; j < features; j++) parts[j] += (along[row] / squared) * values[row * features + j];
  for (let row = 0; row < rows; row++)
    for (let j = 0; j < features; j++) values[row * features + j] -= along[row] * parts[j];
}

/** The lower triangle of Aᵀ B, which must be symmetric. It takes four rows at a time. */
function crossProduct({ rows, features, values: a }: Points, b: Float64Array): Float64Array {
  const product = new Float64Array(features * features);
  for (let row = 0; row < rows; row += 4) {
    const [p, q, r, s] = [0, 1, 2, 3].map((step) => Math.min(row + step, rows - 1) * features);
    for (let j = 0; j < features; j++) {
      const ofP = a[p + j];
      const ofQ = row + 1 < rows ? a[q + j] : 0;
      const ofR = row + 2 < rows ? a[r + j] : 0;
      const ofS = row + 3 < rows ? a[s + j] : 0;
      for (let k = 0; k <= j; k++)
        product[j * features + k] += ofP * b[p + k] + ofQ * b[q + k] + (ofR * b[r + k] + ofS * b[s + k]);
    }
  }
  return product;
}

/** Turns B into B L⁻ᵀ, where L Lᵀ is Aᵀ B with a ridge. With A = B, that makes the columns orthonormal. */
function whiten(a: Points, b: Float64Array, ridge: number): void {
  const { rows, features } = a;
  const lower = crossProduct(a, b);
  const largest = lower.reduce((most, value) => Math.max(most, value)) || 1;
  for (let j = 0; j < features; j++) lower[j * (features + 1)] += ridge * largest;
  cholesky(lower, features, lower);
  for (let row = 0; row < rows; row++) whitenVector(lower, features, b, row * features);
}

/** Copies so many columns, from one of a set of points on to one of another. */
function copyColumns(from: Points, first: number, to: Points, place: number, count: number): void {
  for (let row = 0; row < from.rows; row++)
    for (let j = 0; j < count; j++)
      to.values[row * to.features + place + j] = from.values[row * from.features + first + j];
}

/** The rows in so many coordinates, around about their mean. Their distances are at most the true ones. */
export async function sketchOf(
  sample: SparseSample,
  features: number,
  random: Random,
  execution: Execution,
): Promise<Points> {
  const { rows } = sample;
  const empty = (width: number): Points => ({ rows, features: width, values: new Float64Array(rows * width) });
  const influence = influenceOf(sample);
  const part = linkingPart(sample.matrix, influence);
  const [byRows, byColumns] = [part, transpose(part)].map(asOperand);
  let basis = empty(features);
  let product = empty(features);
  for (let at = 0; at < product.values.length; at++) product.values[at] = random() - 0.5;
  center(product, influence);
  const rooms = [rows, part.cols, rows].map((length) => new Float64Array(length * STRIP));
  const backend = await openGraph(part.data.length * features, execution.checkCancelled, forFewRows(execution), []);
  try {
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      [basis, product] = [product, basis];
      // Random columns are orthogonal enough, unless the rows are few.
      if (iteration > 0 || rows < 4 * features) whiten(basis, basis.values, RIDGE ** 2);
      for (let first = 0; first < features; first += STRIP) {
        const strip = { rows, features: Math.min(STRIP, features - first), values: rooms[0] };
        copyColumns(basis, first, strip, 0, strip.features);
        const image = await backend.attempt(async (own) =>
          own.sparseProduct(byRows, await own.sparseProduct(byColumns, strip, 1, rooms[1]), 1, rooms[2]),
        );
        copyColumns(image, 0, product, first, strip.features);
      }
      center(product, influence);
    }
  } finally {
    await backend.close();
  }
  whiten(basis, product.values, RIDGE);
  for (let at = 0; at < product.values.length; at++) product.values[at] /= influence[Math.floor(at / features)];
  return product;
}

/** The rows as points between which the distance is Euclidean, or nearly so: distributions as their roots. */
export function asEuclidean(sample: SparseSample, floor: number): SparseSample {
  return floor > 0 ? { ...sample, matrix: { ...sample.matrix, data: sample.matrix.data.map(Math.sqrt) } } : sample;
}
