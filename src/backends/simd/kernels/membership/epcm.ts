import { mulAdd, positivePart, splat } from '../math';
import {
  clusters,
  costs,
  distances,
  LINE,
  memberships,
  planeBytes,
  scalar,
  spare,
  typicalities,
  VECTOR,
  weights,
} from '../tile';

/**
 * Minimises Σ u² A + (1 − u)² B subject to u ≥ 0 and Σ u ≤ 1, where A = D + (1 − α)(D − inner)⁺ and
 * B = inner + α (outer − D)⁺. The scalars are inner, outer and α. The solution is u = (B − λ)⁺ / (A + B).
 * The last tallies are Σ (1 − u)², Σ (1 − u)² D and the vagueness Σ (1 − |2u − 1|)².
 */
export function epcm(): void {
  // Until the results take their places, these planes hold A, B and 1 / (A + B).
  const inside = costs;
  const outside = spare;
  const inverses = weights;
  const one = splat(1);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const inner = scalar(cluster, 0);
    const outer = scalar(cluster, 1);
    const alpha = scalar(cluster, 2);
    for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR) {
      const distance = v128.load(distances + at);
      const a = mulAdd(f32x4.sub(one, alpha), positivePart(f32x4.sub(distance, inner)), distance);
      const b = mulAdd(alpha, positivePart(f32x4.sub(outer, distance)), inner);
      v128.store(inside + at, a);
      v128.store(outside + at, b);
      v128.store(inverses + at, f32x4.div(one, f32x4.add(a, b)));
    }
  }
  const plane = planeBytes;
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const multiplier = findMultiplier(outside + lane, inverses + lane);
    for (let at = lane; at < clusters * LINE; at += LINE) {
      const b = v128.load(outside + at);
      const u = f32x4.mul(positivePart(f32x4.sub(b, multiplier)), v128.load(inverses + at));
      const rest = f32x4.sub(one, u);
      const outerWeight = f32x4.mul(rest, rest);
      const vagueness = f32x4.mul(splat(2), f32x4.pmin(u, rest));
      v128.store(memberships + at, u);
      v128.store(typicalities + at, u);
      v128.store(weights + at, f32x4.mul(u, u));
      v128.store(inside + at, mulAdd(f32x4.mul(u, u), v128.load(inside + at), f32x4.mul(outerWeight, b)));
      v128.store(inside + plane + at, outerWeight);
      v128.store(inside + 2 * plane + at, f32x4.mul(outerWeight, v128.load(distances + at)));
      v128.store(inside + 3 * plane + at, f32x4.mul(vagueness, vagueness));
    }
  }
}

/** Finds the Lagrange multiplier λ, exactly, by Newton's method, which drops a cluster at each step or is done. */
function findMultiplier(outside: usize, inverses: usize): v128 {
  const end = clusters * LINE;
  let multiplier = splat(0);
  let rising = true;
  while (rising) {
    let total = splat(-1);
    let slope = splat(0);
    for (let at: usize = 0; at < end; at += LINE) {
      const b = v128.load(outside + at);
      const inverse = v128.and(v128.load(inverses + at), f32x4.gt(b, multiplier));
      total = mulAdd(b, inverse, total);
      slope = f32x4.add(slope, inverse);
    }
    const next = f32x4.div(total, slope);
    rising = v128.any_true(f32x4.gt(next, multiplier));
    multiplier = f32x4.pmax(multiplier, next);
  }
  return multiplier;
}
