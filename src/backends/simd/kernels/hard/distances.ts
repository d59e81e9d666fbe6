import { euclidean } from '../distance/euclidean';
import { euclideanWide } from '../distance/euclidean-wide';
import { clusters, distances, LINE, nearestLine, spare, VECTOR } from '../tile';

export function nearestByDifferences(tile: usize): void {
  euclidean(tile);
  findWinners();
}

export function nearestByProducts(tile: usize): void {
  euclideanWide(tile);
  findWinners();
}

/** Each row's nearest cluster, the first of them in a tie. */
function findWinners(): void {
  const end = distances + clusters * LINE;
  const one = i32x4.splat(1);
  for (let lane: usize = 0; lane < LINE; lane += 2 * VECTOR) {
    let cluster = i32x4.splat(0);
    let nearestA = v128.load(distances + lane);
    let nearestB = v128.load(distances + lane, VECTOR);
    let winnerA = cluster;
    let winnerB = cluster;
    for (let at = distances + LINE + lane; at < end; at += LINE) {
      cluster = i32x4.add(cluster, one);
      // Distances are not negative, so their bits are in order too, and whole numbers compare in half the time.
      const a = v128.load(at);
      const b = v128.load(at, VECTOR);
      winnerA = i32x4.max_u(winnerA, v128.and(cluster, i32x4.gt_s(nearestA, a)));
      winnerB = i32x4.max_u(winnerB, v128.and(cluster, i32x4.gt_s(nearestB, b)));
      nearestA = i32x4.min_s(nearestA, a);
      nearestB = i32x4.min_s(nearestB, b);
    }
    v128.store(nearestLine + lane, nearestA);
    v128.store(nearestLine + lane, nearestB, VECTOR);
    v128.store(spare + lane, winnerA);
    v128.store(spare + lane, winnerB, VECTOR);
  }
}
