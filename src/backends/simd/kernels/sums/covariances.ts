import { addLanes, mulAdd, splat } from '../math';
import { clusters, features, fieldsOf, LINE, moments, momentsOf, nearestLine, VECTOR, weights } from '../tile';

/** Σ w g, then bands of Σ w gⱼ gₖ, with g = x − v. The variances are the first of those bands alone. */
export function covariances(tile: usize, sums: usize): void {
  // The line of nearest distances has served its turn, and holds w gⱼ.
  const weighted = nearestLine;
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const out = momentsOf(sums, cluster);
    for (let j: usize = 0; j < features; j++) {
      const own = v128.load32_splat(fieldsOf(cluster) + j * VECTOR);
      let first = splat(0);
      for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
        const difference = f32x4.sub(v128.load(tile + j * LINE + lane), own);
        const term = f32x4.mul(v128.load(weights + cluster * LINE + lane), difference);
        v128.store(weighted + lane, term);
        first = f32x4.add(first, term);
      }
      addLanes(out + j * VECTOR, first);
      for (let at = features + j, k = j; at < moments; at += features, k = k + 1 < features ? k + 1 : 0) {
        const other = v128.load32_splat(fieldsOf(cluster) + k * VECTOR);
        let second = splat(0);
        for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
          second = mulAdd(v128.load(weighted + lane), f32x4.sub(v128.load(tile + k * LINE + lane), other), second);
        }
        addLanes(out + at * VECTOR, second);
      }
    }
  }
}
