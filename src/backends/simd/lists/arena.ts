import { Arena } from '../arena.js';
import type { ListFunctions, ListKernel } from './kernel.js';

/** The memory after a bank's rows, with the kernels for short lists that work on it. */
export class ListArena extends Arena {
  readonly kernels: ListFunctions;

  constructor(kernel: ListKernel, free: number) {
    super(kernel.memory, free);
    this.kernels = kernel.exports;
  }

  /** Writes rows of so many features as points, and then so many points of zeros. */
  points(values: Float64Array | Float32Array, features: number, zeros: number = 0): number {
    const stride = this.kernels.pointBytes(features) / 4;
    const rows = values.length / features;
    const address = this.take(4 * (rows + zeros) * stride);
    const target = this.view<Float32Array>(Float32Array, address, (rows + zeros) * stride).fill(0);
    for (let row = 0; row < rows; row++)
      target.set(values.subarray(row * features, (row + 1) * features), row * stride);
    return address;
  }
}
