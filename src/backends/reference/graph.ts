import type { GraphBackend, SparseMatrix } from '../../engine/graph.js';
import type { MultiplierRequest } from '../../engine/kernel-product.js';
import { type Points, squaredDistance } from '../../math/arrays.js';

/** The queries between two checks for cancellation. */
const CHECK_ROWS = 64;

function multiply({ starts, columns, values }: SparseMatrix, { features, values: dense }: Points): Points {
  const rows = starts.length - 1;
  const product = new Float64Array(rows * features);
  for (let row = 0; row < rows; row++)
    for (let at = starts[row]; at < starts[row + 1]; at++)
      for (let j = 0; j < features; j++) product[row * features + j] += values[at] * dense[columns[at] * features + j];
  return { rows, features, values: product };
}

export function open({ checkCancelled }: MultiplierRequest): GraphBackend {
  return {
    backend: 'reference',
    epsilon: Number.EPSILON,
    async neighbours({ rows, features, values }, targets, k) {
      const indices = new Int32Array(rows * k);
      const distances = new Float64Array(rows * k).fill(Number.POSITIVE_INFINITY);
      for (let row = 0; row < rows; row++) {
        for (let target = 0; target < targets.rows; target++) {
          const distance = squaredDistance(values, row, targets.values, target, features);
          let at = (row + 1) * k - 1;
          if (distance >= distances[at]) continue;
          for (; at > row * k && distance < distances[at - 1]; at--) {
            indices[at] = indices[at - 1];
            distances[at] = distances[at - 1];
          }
          indices[at] = target;
          distances[at] = distance;
        }
        if (row % CHECK_ROWS === 0) await checkCancelled();
      }
      return { indices, distances };
    },
    async sparseProduct(sparse, dense, times) {
      let product = dense;
      for (let time = 0; time < times; time++) product = multiply(sparse, product);
      return product;
    },
    close: async (): Promise<void> => {},
  };
}
