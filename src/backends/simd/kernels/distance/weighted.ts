import { mulAdd } from '../math';
import { clusters, distances, features, fieldsOf, LINE, VECTOR } from '../tile';

/** D = Σ ω (x − v)² */
export function weighted(tile: usize): void {
  memory.fill(distances, 0, clusters * LINE);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const out = distances + cluster * LINE;
    for (let j: usize = 0; j < features; j++) {
      const center = v128.load32_splat(fieldsOf(cluster) + j * VECTOR);
      const omega = v128.load32_splat(fieldsOf(cluster) + (features + j) * VECTOR);
      for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
        const difference = f32x4.sub(v128.load(tile + j * LINE + lane), center);
        v128.store(out + lane, mulAdd(f32x4.mul(omega, difference), difference, v128.load(out + lane)));
      }
    }
  }
}
