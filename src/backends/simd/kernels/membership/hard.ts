import { splat } from '../math';
import { clusters, distances, findNearest, LINE, memberships, nearestLine, VECTOR, weights } from '../tile';

/** u = 1 for the nearest cluster, the first of them in a tie, and 0 for the others. */
export function hard(): void {
  const end = clusters * LINE;
  findNearest(distances, clusters);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const nearest = v128.load(nearestLine + lane);
    let unclaimed = splat(1);
    for (let at = lane; at < end; at += LINE) {
      const u = v128.and(unclaimed, f32x4.eq(v128.load(distances + at), nearest));
      unclaimed = v128.xor(unclaimed, u);
      v128.store(memberships + at, u);
      v128.store(weights + at, u);
    }
  }
}
