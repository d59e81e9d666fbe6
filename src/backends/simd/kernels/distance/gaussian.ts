import { decay, kernelSquare, mulAdd } from '../math';
import { clusters, distances, features, fieldsOf, LINE, scalar, VECTOR } from '../tile';

/** D = Σ ω σ²(2 − 2K), with a kernel for each feature. Scalar 0 is the rate, 1 / 2σ². */
export function gaussian(tile: usize): void {
  memory.fill(distances, 0, clusters * LINE);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const out = distances + cluster * LINE;
    const rate = scalar(cluster, 0);
    for (let j: usize = 0; j < features; j++) {
      const center = v128.load32_splat(fieldsOf(cluster) + j * VECTOR);
      const omega = v128.load32_splat(fieldsOf(cluster) + (features + j) * VECTOR);
      for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
        const difference = f32x4.sub(v128.load(tile + j * LINE + lane), center);
        const square = f32x4.mul(difference, difference);
        const z = f32x4.mul(rate, square);
        const term = inline.always(kernelSquare(square, z, inline.always(decay(z))));
        v128.store(out + lane, mulAdd(omega, term, v128.load(out + lane)));
      }
    }
  }
}
