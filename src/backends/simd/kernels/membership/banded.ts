import { splat } from '../math';
import {
  clusters,
  costs,
  distances,
  LINE,
  memberships,
  planeBytes,
  scalar,
  typicalities,
  VECTOR,
  weights,
} from '../tile';

export const CUT_OFF: f32 = 16;

/** u = 1 / (1 + D / η) and w = u², cut off at D = `CUT_OFF` · η. Scalar 0 is η. Its own tally is Σ u within D ≤ η. */
export function banded(): void {
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const eta = scalar(cluster, 0);
    const cut = f32x4.mul(splat(CUT_OFF), eta);
    for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR) {
      const distance = f32x4.pmin(cut, v128.load(distances + at));
      const near = f32x4.div(eta, f32x4.add(eta, distance));
      const u = v128.and(near, f32x4.lt(distance, cut));
      v128.store(distances + at, distance);
      v128.store(memberships + at, u);
      v128.store(typicalities + at, u);
      v128.store(weights + at, f32x4.mul(u, u));
      v128.store(costs + at, f32x4.mul(distance, near));
      v128.store(costs + planeBytes + at, v128.and(u, f32x4.le(distance, eta)));
    }
  }
}
