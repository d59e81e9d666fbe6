import { mulAdd, positivePart, splat } from '../math';
import { clusters, distances, features, fieldsOf, LINE, scalar, spare, VECTOR } from '../tile';

const QUADRIC_STEPS: i32 = 14;

/**
 * The distance to f(y) = Σ λ y² + b y + c = 0, where y is the difference along the quadric's own axes,
 * and to the ball of the radius in scalar 1. The geometry is the axes, then λ, b and c.
 */
export function quadric(tile: usize): void {
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const own = fieldsOf(cluster);
    const lambda = own + (features + 1) * features * VECTOR;
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      let f = v128.load32_splat(lambda + 2 * features * VECTOR);
      let radius = splat(0);
      for (let j: usize = 0; j < features; j++) {
        let y = splat(0);
        for (let k: usize = 0; k < features; k++) {
          const difference = f32x4.sub(v128.load(tile + k * LINE + lane), v128.load32_splat(own + k * VECTOR));
          y = mulAdd(v128.load32_splat(own + ((j + 1) * features + k) * VECTOR), difference, y);
        }
        const bent = f32x4.mul(v128.load32_splat(lambda + j * VECTOR), y);
        const slope = f32x4.add(bent, v128.load32_splat(lambda + (features + j) * VECTOR));
        const gradient = f32x4.add(slope, bent);
        f = mulAdd(slope, y, f);
        radius = mulAdd(y, y, radius);
        v128.store(spare + j * VECTOR, f32x4.mul(gradient, gradient));
      }
      const beyond = positivePart(f32x4.sub(f32x4.sqrt(radius), scalar(cluster, 1)));
      v128.store(distances + cluster * LINE + lane, mulAdd(beyond, beyond, largestDual(f, lambda)));
    }
  }
}

/**
 * The maximum of 2 t f − t² Σ G² / (1 + 2 t λ), which is concave, by Newton's steps within a bracket. The G² are in
 * `spare`.
 */
function largestDual(signed: v128, lambda: usize): v128 {
  const side = v128.bitselect(splat(-1), splat(1), f32x4.lt(signed, splat(0)));
  const f = f32x4.abs(signed);
  const end = features * VECTOR;
  let low = splat(0);
  let best = low;
  let high = splat(1e12);
  let steep = splat(1e-24);
  for (let at: usize = 0; at < end; at += VECTOR) {
    const against = f32x4.pmax(f32x4.neg(f32x4.mul(side, v128.load32_splat(lambda + at))), splat(1e-13));
    high = f32x4.pmin(high, f32x4.div(splat(0.49995), against));
    steep = f32x4.add(steep, v128.load(spare + at));
  }
  let t = f32x4.pmin(f32x4.div(f, steep), f32x4.mul(splat(0.9), high));
  for (let step = 0; step < QUADRIC_STEPS; step++) {
    const twice = f32x4.mul(f32x4.add(t, t), side);
    let plain = splat(0);
    let once = plain;
    let bend = splat(1e-24);
    for (let at: usize = 0; at < end; at += VECTOR) {
      const inverse = f32x4.div(splat(1), mulAdd(twice, v128.load32_splat(lambda + at), splat(1)));
      const term = f32x4.mul(v128.load(spare + at), inverse);
      plain = f32x4.add(plain, term);
      once = mulAdd(term, inverse, once);
      bend = mulAdd(f32x4.mul(term, inverse), inverse, bend);
    }
    best = f32x4.pmax(best, f32x4.mul(t, f32x4.sub(f32x4.add(f, f), f32x4.mul(t, plain))));
    const rise = f32x4.sub(f, f32x4.mul(f32x4.mul(splat(0.5), t), f32x4.add(plain, once)));
    if (!v128.any_true(f32x4.gt(f32x4.abs(rise), f32x4.mul(f, splat(1e-5))))) break;
    const rises = f32x4.gt(rise, splat(0));
    low = v128.bitselect(t, low, rises);
    high = v128.bitselect(high, t, rises);
    const next = f32x4.add(t, f32x4.div(rise, bend));
    t = v128.bitselect(
      next,
      f32x4.mul(splat(0.5), f32x4.add(low, high)),
      v128.and(f32x4.ge(next, low), f32x4.le(next, high)),
    );
  }
  return best;
}
