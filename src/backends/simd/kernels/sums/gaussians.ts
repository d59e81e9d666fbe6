import { addLanes, decay, kernelSquare, mulAdd, splat } from '../math';
import { clusters, features, fieldsOf, LINE, momentsOf, scalar, VECTOR, weights } from '../tile';

/** Σ w K g, Σ w K and Σ w σ²(2 − 2K), with g = x − v. Scalar 0 is the rate, 1 / 2σ². */
export function gaussians(tile: usize, sums: usize): void {
  const band = features * VECTOR;
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const rate = scalar(cluster, 0);
    for (let j: usize = 0; j < features; j++) {
      const center = v128.load32_splat(fieldsOf(cluster) + j * VECTOR);
      let pull = splat(0);
      let mass = pull;
      let scatter = pull;
      for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
        const weight = v128.load(weights + cluster * LINE + lane);
        const difference = f32x4.sub(v128.load(tile + j * LINE + lane), center);
        const z = f32x4.mul(rate, f32x4.mul(difference, difference));
        const kernel = inline.always(decay(z));
        pull = mulAdd(f32x4.mul(weight, kernel), difference, pull);
        mass = mulAdd(weight, kernel, mass);
        scatter = mulAdd(weight, inline.always(kernelSquare(f32x4.mul(difference, difference), z, kernel)), scatter);
      }
      const out = momentsOf(sums, cluster) + j * VECTOR;
      addLanes(out, pull);
      addLanes(out + band, mass);
      addLanes(out + 2 * band, scatter);
    }
  }
}
