import { addRow, distancesFrom, meansByLabel, rowProduct, squaredLengths } from '../../data/sparse/csr.js';
import { dot, sum } from '../../math/arrays.js';
import { createRandom } from '../../math/random.js';
import type { CancellationCheck } from '../../platform/cancellation.js';
import type { SparseSample } from '../../rows/sparse/draw.js';

/** The steps of the power iteration, and the share of the estimate that one must add for another to follow. */
const POWER = { steps: 40, gain: 2e-3 };
const POWER_CELLS = 2 ** 20;

/** A sample's mean, and each row's squared distance from it. */
export function aroundMean({ rows, matrix, weights }: SparseSample): Record<'mean' | 'distances', Float64Array> {
  const mean = meansByLabel(matrix, weights, new Int32Array(rows), 1);
  const atZero = dot(mean, mean);
  const distances = distancesFrom(mean, matrix, squaredLengths(matrix)).map((own) => (own > 1e-12 * atZero ? own : 0));
  return { mean, distances };
}

/** `largestEigenvalue` of sparse rows. They are centered within each product. */
export async function largestSparseEigenvalue(
  sample: SparseSample,
  checkCancelled: CancellationCheck,
): Promise<number> {
  const { rows, matrix, weights } = sample;
  const { mean, distances } = aroundMean(sample);
  const stride = Math.ceil(matrix.data.length / POWER_CELLS);
  const kept = Array.from({ length: rows }, (_, row) => row).filter((row) => row % stride === 0 && distances[row] > 0);
  const total = sum(kept.map((row) => weights[row]));
  const random = createRandom(1);
  const vector = mean.map(() => random() - 0.5);
  const product = new Float64Array(mean.length);
  function multiply(): void {
    product.fill(0);
    const ofMean = dot(mean, vector);
    let means = 0;
    for (const row of kept) {
      const factor = (weights[row] * (rowProduct(matrix, row, vector, 0) - ofMean)) / (total * distances[row]);
      addRow(matrix, row, factor, product, 0);
      means += factor;
    }
    for (let col = 0; col < product.length; col++) product[col] -= means * mean[col];
  }
  let eigenvalue = 0;
  for (let step = 0; step < POWER.steps && total > 0; step++) {
    multiply();
    const length = Math.sqrt(dot(product, product));
    const previous = eigenvalue;
    eigenvalue = length / Math.sqrt(dot(vector, vector));
    if (!(eigenvalue > previous * (1 + POWER.gain))) break;
    for (let col = 0; col < vector.length; col++) vector[col] = product[col] / length;
    await checkCancelled();
  }
  return eigenvalue;
}
