import { mulAdd, splat } from '../math';
import { clusters, distances, features, fieldsOf, LINE, VECTOR } from '../tile';

/** D = ‖U (x − v)‖², where the geometry holds the upper triangle of U, row by row. */
export function mahalanobis(tile: usize): void {
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const centers = fieldsOf(cluster);
    for (let lane: usize = 0; lane < LINE; lane += 2 * VECTOR) {
      let entry = centers + features * VECTOR;
      let sumA = splat(0);
      let sumB = sumA;
      for (let k: usize = 0; k < features; k++) {
        let a = splat(0);
        let b = a;
        for (let j = k; j < features; j++, entry += VECTOR) {
          const center = v128.load32_splat(centers + j * VECTOR);
          const factor = v128.load32_splat(entry);
          a = mulAdd(factor, f32x4.sub(v128.load(tile + j * LINE + lane), center), a);
          b = mulAdd(factor, f32x4.sub(v128.load(tile + j * LINE + lane, VECTOR), center), b);
        }
        sumA = mulAdd(a, a, sumA);
        sumB = mulAdd(b, b, sumB);
      }
      v128.store(distances + cluster * LINE + lane, sumA);
      v128.store(distances + cluster * LINE + lane, sumB, VECTOR);
    }
  }
}
