import { exp2, log2, splat } from '../math';
import {
  clusters,
  costs,
  distances,
  findNearest,
  LINE,
  membershipFactors,
  memberships,
  nearestLine,
  scalar,
  spare,
  VECTOR,
  weightFactors,
  weights,
} from '../tile';

/**
 * u ∝ α exp(−D / ν), w = u. The scalars are ν and −ν ln α. Cluster 0 bears the row's whole cost, its free energy
 * −ν ln Σ α exp(−D / ν).
 */
export function entropy(): void {
  const end = clusters * LINE;
  const nu = scalar(0, 0);
  const rate = f32x4.div(splat(Mathf.LOG2E), nu);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const offset = scalar(cluster, 1);
    for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR) {
      v128.store(spare + at, f32x4.add(v128.load(distances + at), offset));
    }
  }
  findNearest(spare, clusters);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const nearest = v128.load(nearestLine + lane);
    let total = splat(0);
    let at = lane;
    do {
      const a = inline.always(exp2(f32x4.mul(f32x4.sub(nearest, v128.load(spare + at)), rate)));
      total = f32x4.add(total, a);
      v128.store(memberships + at, a);
      v128.store(weights + at, a);
      at += LINE;
    } while (at < end);
    v128.store(membershipFactors + lane, f32x4.div(splat(1), total));
    v128.store(weightFactors + lane, f32x4.div(splat(1), total));
    v128.store(costs + lane, f32x4.sub(nearest, f32x4.div(inline.always(log2(total)), rate)));
  }
}
