import {
  clusters,
  costs,
  distances,
  LINE,
  membershipFactors,
  memberships,
  nearestLine,
  scalar,
  typicalities,
  VECTOR,
  weightFactors,
} from '../tile';
import { shareOut } from './fuzzy';

/**
 * The fuzzy rule with a noise cluster at the distance δ², scalar 0, from every row. It takes the line after the last
 * cluster's. Cluster 0 bears the row's whole cost, which is nearest / (Σa)^(m − 1).
 */
export function noise(): void {
  const end = clusters * LINE;
  const delta = scalar(0, 0);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) v128.store(distances + end + lane, delta);
  shareOut(distances, clusters + 1);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const share = v128.load(membershipFactors + lane);
    v128.store(
      costs + lane,
      f32x4.mul(v128.load(nearestLine + lane), f32x4.div(v128.load(weightFactors + lane), share)),
    );
    for (let at = lane; at < end; at += LINE)
      v128.store(typicalities + at, f32x4.mul(v128.load(memberships + at), share));
  }
}
