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
  findNearest();
  squareRatios();
  if (m !== 2) raiseRatios();
}

/** The whole rule for m = 2, where a is r. */
function squareRatios(): void {
  const end = clusters * LINE;
  const from = distances;
  const ratios = memberships;
  const squares = weights;
  for (let lane: usize = 0; lane < LINE; lane += 2 * VECTOR) {
    const nearestA = v128.load(nearestLine + lane);
    const nearestB = v128.load(nearestLine + lane, VECTOR);
    let totalA = splat(0);
    let totalB = totalA;
    for (let at = lane; at < end; at += LINE) {
      const a = ratio(nearestA, v128.load(from + at));
      const b = ratio(nearestB, v128.load(from + at, VECTOR));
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

function raiseRatios(): void {
  const end = clusters * LINE;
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
