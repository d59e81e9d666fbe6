/**
 * Steps after each row, in feature space (Inokuchi 2008, equation 4.3). A step v += g (Φ(l) − v) changes each product
 * to (1 − g) ⟨Φ(x), v⟩ + g K(x, l), and with the new ‖v‖² that is the new distance. The host takes a batch of rows
 * through these steps in f64. The back end then applies them all to the later rows, and hands back the next batch.
 */

import { loadReference } from '../../../backends/open.js';
import type { FaultTolerantMultiplier } from '../../../backends/open-for-work.js';
import type { Sample } from '../../../data/points.js';
import {
  BATCH_ROWS,
  type KernelMultiplier,
  type SparseCoefficients,
  sparseCoefficients,
} from '../../../engine/kernel-product.js';
import type { OnlinePass, RowVisitor } from '../../../engine/online-pass.js';
import { fillDistances } from '../model/expansion.js';
import { coefficientsOfCenters, type EvaluatedCenters, type KernelSweeper, layoutOf } from './sweeper.js';

/** What the steps of a batch come to: v ← keep · v + Σ coefficient · Φ(row). */
interface Steps {
  keep: Float64Array;
  terms: SparseCoefficients;
}

export function kernelOnlinePass(
  session: KernelSweeper,
  rows: Sample,
  selfProducts: Float64Array,
  multiplier: FaultTolerantMultiplier,
): OnlinePass {
  return async (prototypes, follow, visit) => {
    const start = await session.evaluate(prototypes);
    const { clusters } = prototypes;
    const centers = prototypes.centers.slice();
    const norms = start.norms.slice();
    const nextProducts = trackProducts(start, centers, multiplier);
    let steps: Steps | undefined;
    for (let first = 0; first < rows.rows; first += BATCH_ROWS) {
      const count = Math.min(BATCH_ROWS, rows.rows - first);
      const products =
        follow && steps
          ? await nextProducts(steps, first, count)
          : start.products.slice(first * clusters, (first + count) * clusters);
      const batch = { first, count, products, norms, centers, follow, epsilon: multiplier.epsilon };
      steps = await walkBatch(start, rows, selfProducts, batch, visit);
      applySteps(start, centers, steps);
    }
    return centers;
  };
}

interface Batch {
  first: number;
  count: number;
  /** ⟨Φ(x), v⟩ for the batch's rows, as rows × clusters. */
  products: Float64Array;
  norms: Float64Array;
  centers: Float64Array;
  follow: boolean;
  epsilon: number;
}

async function walkBatch(
  start: EvaluatedCenters,
  rows: Sample,
  selfProducts: Float64Array,
  batch: Batch,
  visit: RowVisitor,
): Promise<Steps> {
  const { kernel, basis } = start;
  const { first, count, products, norms, centers, follow } = batch;
  const kernelValue = (await loadReference()).KERNELS[kernel.name];
  const [features, width] = layoutOf(start);
  const clusters = norms.length;
  const distances = new Float64Array(clusters);
  const keep = new Float64Array(clusters).fill(1);
  const coefficients = new Float64Array(count * clusters);
  const values = new Float64Array(count);
  let at = 0;
  let valuesOf = -1;
  const pull = (i: number, step: number): void => {
    const row = first + at;
    const rest = 1 - step;
    keep[i] *= rest;
    for (let earlier = 0; earlier <= at; earlier++) coefficients[earlier * clusters + i] *= rest;
    coefficients[at * clusters + i] += step;
    for (let j = 0; j < features; j++)
      centers[i * width + j] += step * (rows.values[row * features + j] - centers[i * width + j]);
    if (!follow) return;
    for (let later = at; valuesOf !== at && later < count; later++)
      values[later] = kernelValue(kernel, rows, first + later, basis, row);
    valuesOf = at;
    norms[i] = rest * rest * norms[i] + 2 * step * rest * products[at * clusters + i] + step * step * selfProducts[row];
    for (let later = at; later < count; later++) {
      products[later * clusters + i] = rest * products[later * clusters + i] + step * values[later];
    }
  };
  for (; at < count; at++) {
    if (rows.weights[first + at] === 0) continue;
    fillDistances(distances, selfProducts[first + at], products, at, norms, batch.epsilon);
    visit(first + at, rows.weights[first + at], distances, pull);
  }
  const terms = sparseCoefficients(coefficients, clusters);
  return { keep, terms: { ...terms, indices: terms.indices.map((index) => first + index) } };
}

function applySteps(start: EvaluatedCenters, centers: Float64Array, { keep, terms }: Steps): void {
  const [first, width] = layoutOf(start);
  for (const [i, factor] of keep.entries()) {
    if (factor !== 1) for (let at = i * width + first; at < (i + 1) * width; at++) centers[at] *= factor;
    for (const [term, row] of terms.indices.entries())
      centers[i * width + first + row] += terms.coefficients[term * keep.length + i];
  }
}

/**
 * Gives the function that applies a batch's steps on the back end, and returns the products of the next rows. The back
 * end holds only what the steps have added to the products, which keeps its rounding errors that small.
 */
function trackProducts(
  { operands, basis, products, norms }: EvaluatedCenters,
  centers: Float64Array,
  multiplier: FaultTolerantMultiplier,
): (steps: Steps, first: number, rows: number) => Promise<Float64Array> {
  const clusters = norms.length;
  const left = new Float64Array(clusters).fill(1);
  let holder: KernelMultiplier | undefined;
  return async ({ keep, terms }, first, rows) => {
    for (let i = 0; i < clusters; i++) left[i] *= keep[i];
    const added = await multiplier.attempt(async (unit) => {
      if (unit === holder) return unit.kernelProduct(operands, terms, { keep, first, rows });
      // After a fault, the new back end starts from the centers as they now are.
      if (holder) left.fill(0);
      const all = holder ? coefficientsOfCenters(centers, basis) : terms;
      const results = await unit.kernelProduct(operands, all, { keep: new Float64Array(clusters), first, rows });
      holder = unit;
      return results;
    });
    return added.map((value, at) => value + left[at % clusters] * products[first * clusters + at]);
  };
}
