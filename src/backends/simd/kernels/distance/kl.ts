import { log2, mulAdd, positivePart, splat } from '../math';
import { clusters, distances, features, fieldsOf, LINE, VECTOR } from '../tile';

/** D = Σ x ln(x / v) − x + v. The last two terms cancel over a distribution, and keep each term at 0 or more. */
export function kl(tile: usize): void {
  memory.fill(distances, 0, clusters * LINE);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const out = distances + cluster * LINE;
    for (let j: usize = 0; j < features; j++) {
      const center = v128.load32_splat(fieldsOf(cluster) + j * VECTOR);
      let lane: usize = 0;
      do {
        const x = v128.load(tile + j * LINE + lane);
        const logarithm = f32x4.mul(inline.always(log2(f32x4.div(x, center))), splat(Mathf.LN2));
        const term = positivePart(mulAdd(x, logarithm, f32x4.sub(center, x)));
        v128.store(out + lane, f32x4.add(v128.load(out + lane), term));
        lane += VECTOR;
      } while (lane < LINE);
    }
  }
}
