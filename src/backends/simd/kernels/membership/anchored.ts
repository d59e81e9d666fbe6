import { decay, mulAdd, splat } from '../math';
import { clusters, distances, LINE, membershipFactors, memberships, VECTOR, weightFactors } from '../tile';
import { shareOut } from './fuzzy';

/**
 * The first half of the prototypes are fuzzy clusters, and the second half are their anchors, which take no weight.
 * A row's weights are uᵐ times the mean over the clusters of u exp(−√D), with D its distance from their anchors.
 */
export function anchored(): void {
  const half = clusters / 2;
  const end = half * LINE;
  shareOut(distances, half);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    let sum = splat(0);
    for (let at = lane; at < end; at += LINE) {
      sum = mulAdd(v128.load(memberships + at), inline.always(decay(f32x4.sqrt(v128.load(distances + end + at)))), sum);
    }
    const importance = f32x4.div(f32x4.mul(sum, v128.load(membershipFactors + lane)), splat(<f32>half));
    v128.store(weightFactors + lane, f32x4.mul(v128.load(weightFactors + lane), importance));
  }
}
