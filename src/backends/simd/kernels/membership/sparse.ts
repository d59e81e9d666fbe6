import { mulAdd, raise, ratio, splat } from '../math';
import {
  baseline,
  clusters,
  costs,
  distances,
  LINE,
  m,
  memberships,
  power,
  scalar,
  typicalities,
  VECTOR,
  weights,
} from '../tile';

/**
 * u = clamp(r^(1/(m − 1)), α, 1) with r = μ / D, and w = uᵐ = u r above the baseline α and 0 on it. Scalar 0 is μ.
 * The cost is uᵐ D + m μ (1 − u), with D cut off where u reaches the baseline.
 */
export function sparse(): void {
  const alpha = splat(baseline);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const mu = scalar(cluster, 0);
    const slope = f32x4.mul(splat(m), mu);
    for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR) {
      v128.store(weights + at, ratio(mu, v128.load(distances + at)));
    }
    const raised = power === 1 ? weights : memberships;
    raise(weights + cluster * LINE, raised + cluster * LINE, LINE, power);
    for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR) {
      const u = f32x4.pmax(v128.load(raised + at), alpha);
      const near = f32x4.mul(u, f32x4.pmin(v128.load(distances + at), mu));
      v128.store(memberships + at, u);
      v128.store(typicalities + at, u);
      v128.store(weights + at, v128.and(f32x4.mul(u, v128.load(weights + at)), f32x4.gt(u, alpha)));
      v128.store(costs + at, mulAdd(slope, f32x4.sub(splat(1), u), near));
    }
  }
}
