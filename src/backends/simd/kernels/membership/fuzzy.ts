import { raise, ratio, splat } from '../math';
import {
  clusters,
  distances,
  findNearest,
  LINE,
  m,
  membershipFactors,
  memberships,
  nearestLine,
  power,
  VECTOR,
  weightFactors,
  weights,
} from '../tile';

/**
 * u = a / Σa with a = r^(1/(m − 1)) and r = nearest / D. The ratio lies in [0, 1] for any m, and is 1 on a center.
 * w = uᵐ = a r / (Σa)ᵐ takes no second power per cluster.
 */
export function fuzzy(): void {
  shareOut(distances, clusters);
}

/** The fuzzy rule on the first `count` lines of a plane of distances. */
export function shareOut(plane: usize, count: usize): void {
  findNearest(plane, count);
  squareRatios(plane, count * LINE);
  if (m !== 2) raiseRatios(count * LINE);
}

/** The whole fuzzy rule for m = 2, which needs no power. */
function squareRatios(plane: usize, end: usize): void {
  const ratios = memberships;
  const squares = weights;
  for (let lane: usize = 0; lane < LINE; lane += 2 * VECTOR) {
    const nearestA = v128.load(nearestLine + lane);
    const nearestB = v128.load(nearestLine + lane, VECTOR);
    let totalA = splat(0);
    let totalB = totalA;
    for (let at = lane; at < end; at += LINE) {
      const a = ratio(nearestA, v128.load(plane + at));
      const b = ratio(nearestB, v128.load(plane + at, VECTOR));
      totalA = f32x4.add(totalA, a);
      totalB = f32x4.add(totalB, b);
      v128.store(ratios + at, a);
      v128.store(ratios + at, b, VECTOR);
      v128.store(squares + at, f32x4.mul(a, a));
      v128.store(squares + at, f32x4.mul(b, b), VECTOR);
    }
    setShare(lane, totalA);
    setShare(lane + VECTOR, totalB);
  }
}

function setShare(lane: usize, total: v128): void {
  const share = f32x4.div(splat(1), total);
  v128.store(membershipFactors + lane, share);
  v128.store(weightFactors + lane, f32x4.mul(share, share));
}

function raiseRatios(end: usize): void {
  raise(memberships, weights, end, power);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    let total = splat(0);
    for (let at = lane; at < end; at += LINE) {
      const a = v128.load(weights + at);
      total = f32x4.add(total, a);
      v128.store(weights + at, f32x4.mul(a, v128.load(memberships + at)));
      v128.store(memberships + at, a);
    }
    setShare(lane, total);
  }
  raise(membershipFactors, weightFactors, LINE, m);
}

/** Turns the plane of weights into `scale` · uᵐ itself, for a rule that goes on from there. */
export function settleWeights(scale: f32): void {
  const end = weights + clusters * LINE;
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const factor = f32x4.mul(v128.load(weightFactors + lane), splat(scale));
    for (let at = weights + lane; at < end; at += LINE) v128.store(at, f32x4.mul(v128.load(at), factor));
    v128.store(weightFactors + lane, splat(1));
  }
}
