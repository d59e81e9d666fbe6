import type { Sample } from '../../../data/points.js';
import type { Moments } from '../../../data/transforms/scaling.js';
import { squaredDistance } from '../../../math/arrays.js';
import { createRandom } from '../../../math/random.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';

const POWER_STEPS = 60;
const POWER_CELLS = 2 ** 19;

/** λ, the largest eigenvalue of the mean of zzᵀ, where z is a centered row of length 1, by power iteration. */
export async function largestEigenvalue(
  { rows, features, values, weights }: Sample,
  { mean, spread }: Moments,
  checkCancelled: CancellationCheck,
): Promise<number> {
  const stride = Math.ceil((rows * features) / POWER_CELLS);
  const kept = Math.ceil(rows / stride);
  const directions = new Float64Array(kept * features);
  let total = 0;
  for (let row = 0; row < rows; row += stride) {
    const squared = squaredDistance(values, row, mean, 0, features);
    // A row on the mean has no direction but that of rounding.
    if (squared <= 1e-20 * spread ** 2) continue;
    total += weights[row];
    const factor = Math.sqrt(weights[row] / squared);
    for (let j = 0; j < features; j++)
      directions[(row / stride) * features + j] = (values[row * features + j] - mean[j]) * factor;
  }
  let vector: Float64Array = Float64Array.from({ length: features }, createRandom(1)).map((value) => value - 0.5);
  let eigenvalue = 0;
  for (let step = 0; step < POWER_STEPS && total > 0; step++) {
    const next = gramProduct(directions, vector);
    const length = Math.hypot(...next);
    const previous = eigenvalue;
    eigenvalue = length / Math.hypot(...vector) / total;
    if (!(eigenvalue > previous * (1 + 1e-6))) break;
    vector = next.map((value) => value / length);
    await checkCancelled();
  }
  return eigenvalue;
}

/** The product ZᵀZ v. */
function gramProduct(matrix: Float64Array, vector: Float64Array): Float64Array {
  const features = vector.length;
  const product = new Float64Array(features);
  for (let at = 0; at < matrix.length; at += features) {
    let dot = 0;
    for (let j = 0; j < features; j++) dot += matrix[at + j] * vector[j];
    for (let j = 0; j < features; j++) product[j] += dot * matrix[at + j];
  }
  return product;
}
