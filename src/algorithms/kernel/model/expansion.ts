/** Centers in a kernel's feature space, v = Σ β Φ(y), and the distances of rows from them. */

import { loadReference } from '../../../backends/open.js';
import type { FaultTolerantMultiplier } from '../../../backends/open-for-work.js';
import type { Dataset } from '../../../data/dataset.js';
import { inPieces } from '../../../data/subsets.js';
import { CANCELLED, type Expansion, type ExpansionRows } from '../../../engine/expansion.js';
import type { KernelFunction } from '../../../engine/kernel-product.js';
import type { Assignment, Recipe } from '../../../engine/passes.js';
import { InputError } from '../../../errors.js';
import type { Points } from '../../../math/arrays.js';

/** K(x, x) for some rows, of which the first has the index `first`. */
export type SelfValues = (rows: Points, first: number) => Float64Array;

/** The most values of rows, or of their products, in one piece. */
const PIECE_CELLS = 2 ** 19;

const LARGEST_VALUE = 1e30;

export function pieceRows(features: number, clusters: number): number {
  return Math.max(1024, Math.floor(PIECE_CELLS / Math.max(features, clusters)));
}

export async function computedSelfValues(kernel: KernelFunction): Promise<SelfValues> {
  const kernelValue = (await loadReference()).KERNELS[kernel.name];
  return (points) => {
    const values = new Float64Array(points.rows).fill(1);
    if (kernel.name === 'gaussian') return values;
    for (let row = 0; row < points.rows; row++) values[row] = kernelValue(kernel, points, row, points, row);
    if (values.every((value) => value <= LARGEST_VALUE)) return values;
    const remedy = 'Lower the degree, or remove the rows that lie far from the others.';
    throw new InputError('out-of-range', `The polynomial kernel overflows on this data. ${remedy}`);
  };
}

/** Writes a row's squared distances from the centers: D = K(x, x) − 2 ⟨Φ(x), v⟩ + ‖v‖², for one row of `products`. */
export function fillDistances(
  distances: Float64Array,
  self: number,
  products: Float64Array,
  row: number,
  norms: Float64Array,
  epsilon: number,
): void {
  for (let i = 0; i < norms.length; i++) {
    const distance = self + norms[i] - 2 * products[row * norms.length + i];
    distances[i] = distance > CANCELLED * epsilon * (self + norms[i]) ? distance : 0;
  }
}

/** The products of some rows with the centers: ⟨Φ(x), v⟩, as rows × clusters. */
export function productsOf(
  multiplier: FaultTolerantMultiplier,
  { kernel, basis, terms }: Omit<Expansion, 'norms'>,
  rows: Points,
): Promise<Float64Array> {
  return multiplier.attempt((unit) => unit.kernelProduct({ kernel, rows, targets: basis }, terms));
}

/** The rows of a data set as a device's passes take them. */
export async function expansionRows(
  dataset: Dataset,
  kernel: KernelFunction,
  selfValues: SelfValues,
): Promise<ExpansionRows> {
  if (kernel.name === 'gaussian') return { dataset, selves: null };
  const selves = new Float32Array(dataset.rows);
  for await (const piece of inPieces(dataset, pieceRows(dataset.features, 1)))
    selves.set(selfValues(piece, piece.first), piece.first);
  return { dataset, selves };
}

/** The `assign` pass in feature space: on a device that has it, and otherwise a piece of the rows at a time. */
export async function assignByExpansion(
  multiplier: FaultTolerantMultiplier,
  expansion: Expansion,
  [recipe, scalars]: [Recipe, Float64Array[]],
  dataset: Dataset,
  selfValues: SelfValues,
  into: Assignment,
): Promise<void> {
  const { kernel, norms } = expansion;
  const isDone = await multiplier.attempt(async ({ passes }) =>
    passes?.assign(expansion, await expansionRows(dataset, kernel, selfValues), recipe, scalars, into),
  );
  if (isDone) return;
  const rowRule = new (await loadReference()).RowRule(recipe.rule, norms.length, scalars);
  for await (const piece of inPieces(dataset, pieceRows(dataset.features, norms.length))) {
    const selfProducts = selfValues(piece, piece.first);
    const products = await productsOf(multiplier, expansion, piece);
    for (let row = 0; row < piece.rows; row++) {
      fillDistances(rowRule.distances, selfProducts[row], products, row, norms, multiplier.epsilon);
      rowRule.assign(piece.first + row, into);
    }
  }
}
