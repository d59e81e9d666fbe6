import {
  type KernelMultiplier,
  type MultiplierRequest,
  type Operands,
  PRECOMPUTED,
  type SparseCoefficients,
  shouldCacheMatrix,
  withoutUpdates,
} from '../../engine/kernel-product.js';
import { KERNELS } from './tables.js';

/** The rows between two checks for cancellation. */
const CHECK_ROWS = 16;

/** The kernel product in plain f64. */
export function open({ budget, checkCancelled }: MultiplierRequest): KernelMultiplier {
  let loaded: { given: Operands; used: Operands } | undefined;
  let results = new Float64Array(0);
  return {
    backend: 'reference',
    epsilon: Number.EPSILON,
    async kernelProduct(operands, terms, revision = withoutUpdates(operands, terms)): Promise<Float64Array> {
      const { columns } = terms;
      const { keep, first, rows } = revision;
      if (loaded?.given !== operands) {
        const kept = shouldCacheMatrix(operands, Float64Array.BYTES_PER_ELEMENT, budget);
        loaded = { given: operands, used: kept ? await buildMatrix(operands, checkCancelled) : operands };
      }
      if (results.length !== operands.rows.rows * columns) results = new Float64Array(operands.rows.rows * columns);
      for (let row = first; row < operands.rows.rows; row++) {
        for (let column = 0; column < columns; column++) results[row * columns + column] *= keep[column];
        addRow(loaded.used, terms, row, results);
        if (row % CHECK_ROWS === 0) await checkCancelled();
      }
      return results.slice(first * columns, (first + rows) * columns);
    },
    close: async (): Promise<void> => {},
  };
}

function addRow(
  { kernel, rows, targets }: Operands,
  terms: SparseCoefficients,
  row: number,
  results: Float64Array,
): void {
  const { indices, columns, coefficients } = terms;
  const kernelValue = KERNELS[kernel.name];
  for (let term = 0; term < indices.length; term++) {
    const value = kernelValue(kernel, rows, row, targets, indices[term]);
    for (let column = 0; column < columns; column++) {
      results[row * columns + column] += value * coefficients[term * columns + column];
    }
  }
}

async function buildMatrix(
  { kernel, rows, targets }: Operands,
  checkCancelled: () => Promise<void>,
): Promise<Operands> {
  const values = new Float64Array(rows.rows * targets.rows);
  for (let row = 0; row < rows.rows; row++) {
    for (let target = 0; target < targets.rows; target++) {
      values[row * targets.rows + target] = KERNELS[kernel.name](kernel, rows, row, targets, target);
    }
    if (row % CHECK_ROWS === 0) await checkCancelled();
  }
  return { kernel: PRECOMPUTED, rows: { rows: rows.rows, features: targets.rows, values }, targets };
}
