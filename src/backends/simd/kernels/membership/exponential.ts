import { exp2, splat } from '../math';
import { clusters, costs, distances, LINE, memberships, scalar, typicalities, VECTOR, weights } from '../tile';

/** u = exp(−D / η), w = u, at a cost of u D + η (u ln u − u), which is −η u. Scalar 0 is η. */
export function exponential(): void {
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const negated = f32x4.neg(scalar(cluster, 0));
    const rate = f32x4.div(splat(Mathf.LOG2E), negated);
    let at = cluster * LINE;
    do {
      const u = inline.always(exp2(f32x4.mul(v128.load(distances + at), rate)));
      v128.store(memberships + at, u);
      v128.store(typicalities + at, u);
      v128.store(weights + at, u);
      v128.store(costs + at, f32x4.mul(negated, u));
      at += VECTOR;
    } while (at < (cluster + 1) * LINE);
  }
}
