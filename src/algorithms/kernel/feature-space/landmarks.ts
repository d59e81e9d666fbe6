/**
 * The Nyström approximation: centers are held to the span of a few landmarks, where the best one is the projection of
 * the mean, β = K(L, L)⁻¹ K(L, X) w / Σ w. An iteration is two products of rows × landmarks, and keeps nothing per row.
 */

import { loadReference } from '../../../backends/open.js';
import type { FaultTolerantMultiplier } from '../../../backends/open-for-work.js';
import type { Dataset } from '../../../data/dataset.js';
import type { Sample } from '../../../data/points.js';
import { inPieces, pickRows } from '../../../data/subsets.js';
import type { ExpansionRows } from '../../../engine/expansion.js';
import { type KernelFunction, sparseCoefficients } from '../../../engine/kernel-product.js';
import { type Points, sum } from '../../../math/arrays.js';
import { drawWeighted, type Random } from '../../../math/random.js';
import { computedSelfValues, expansionRows, fillDistances, pieceRows, productsOf } from '../model/expansion.js';
import { conditionOf, factorise, solve } from './cholesky.js';
import { projectionOf } from './projection.js';
import { addToCoordinates, type Basis, layoutOf } from './sweeper.js';

export interface Landmarks {
  points: Points;
  /** The Cholesky factor of the landmarks' kernel matrix. */
  triangle: Points;
  /** The mean squared distance of a row from their span. */
  missed: number;
}

/** The budget for choosing landmarks, in candidates × landmarks². */
const WORK = 2 ** 29;
/**
 * The squared distance from the span, over a row's own squared length, below which it is no landmark: it would add
 * more rounding error than it takes away.
 */
const NEAR_ENOUGH = 1e-4;

export function candidateRows(landmarks: number): number {
  return Math.max(2 * landmarks, Math.min(16384, Math.floor(WORK / landmarks ** 2)));
}

/**
 * Draws each landmark in proportion to its squared distance from the span of those before (Chen, Epperly, Tropp and
 * Webber 2022). There are fewer than `most` if the candidates need no more.
 */
export async function chooseLandmarks(
  kernel: KernelFunction,
  candidates: Sample,
  most: number,
  random: Random,
  { checkCancelled }: Dataset,
): Promise<Landmarks> {
  const { rows, weights } = candidates;
  const kernelValue = (await loadReference()).KERNELS[kernel.name];
  const selfProducts = (await computedSelfValues(kernel))(candidates, 0);
  const meanOf = (values: Float64Array): number => sum(values.map((value, row) => value * weights[row])) / sum(weights);
  const choose = (residuals: Float64Array): number => {
    // A pivot far smaller than the other residuals would make the factor ill-conditioned.
    const least = meanOf(residuals) / 2;
    const odds = residuals.map((left, row) =>
      left > Math.max(least, NEAR_ENOUGH * selfProducts[row]) ? left * weights[row] : 0,
    );
    return sum(odds) > 0 ? drawWeighted(odds, random) : -1;
  };
  const between = (row: number, other: number): number => kernelValue(kernel, candidates, row, candidates, other);
  const { pivots, coordinates, residuals } = await factorise(rows, between, most, choose, checkCancelled);
  const others = sum(weights) / Math.max(sum(weights) - sum(pivots.map((row) => weights[row])), Number.MIN_VALUE);
  return {
    points: pickRows(candidates, pivots),
    triangle: pickRows(coordinates, pivots),
    // The landmarks themselves say nothing about the rows that were no candidates.
    missed: pivots.length < most || pivots.length === rows ? meanOf(residuals) : meanOf(residuals) * others,
  };
}

/** Products within the basis are small, and their coefficients cancel, so `precise` takes them in f64. */
export async function landmarkSpan(
  kernel: KernelFunction,
  { points, triangle }: Landmarks,
  dataset: Dataset,
  multiplier: FaultTolerantMultiplier,
  precise: FaultTolerantMultiplier,
): Promise<Basis> {
  const selfValues = await computedSelfValues(kernel);
  let rows: ExpansionRows | undefined;
  return {
    points,
    multiplier: precise,
    gain: conditionOf(triangle),
    async onDevice(basis) {
      rows ??= await expansionRows(dataset, kernel, selfValues);
      return { rows, projection: await projectionOf(kernel, triangle, basis, dataset.checkCancelled) };
    },
    async sweep(centers, rule, moments): Promise<void> {
      const layout = layoutOf(centers);
      const [first, width] = layout;
      const clusters = centers.norms.length;
      for await (const piece of inPieces(dataset, pieceRows(dataset.features, clusters))) {
        const selfProducts = selfValues(piece, piece.first);
        const table = await productsOf(multiplier, centers, piece);
        for (let row = 0; row < piece.rows; row++) {
          fillDistances(rule.distances, selfProducts[row], table, row, centers.norms, multiplier.epsilon);
          const weights = rule.tally(piece.weights[row]);
          addToCoordinates(moments, layout, piece.values, row, weights);
          for (let i = 0; i < clusters; i++) table[row * clusters + i] = weights[i];
        }
        if (points.rows === 0) continue;
        const sums = await productsOf(
          multiplier,
          { kernel, basis: piece, terms: sparseCoefficients(table, clusters) },
          points,
        );
        for (const [at, value] of sums.entries())
          moments[(at % clusters) * width + first + Math.floor(at / clusters)] += value;
      }
      for (let i = 0; i < clusters; i++) solve(triangle, moments.subarray(i * width + first));
    },
  };
}
