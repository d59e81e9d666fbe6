import { mulAdd, splat } from '../math';
import { clusters, fieldsOf, LINE, VECTOR } from '../tile';
import { boundTile, putRest, saturate, skips } from './matched';

const ELLIPSE_STEPS: i32 = 4;

function squaredLength(x: v128, y: v128): v128 {
  return f32x4.pmax(mulAdd(x, x, f32x4.mul(y, y)), splat(2e-38));
}

function cubed(x: v128, factor: f32): v128 {
  return f32x4.mul(f32x4.mul(x, x), f32x4.mul(x, splat(factor)));
}

function withSignOf(size: v128, x: v128): v128 {
  return v128.bitselect(f32x4.neg(size), size, f32x4.lt(x, splat(0)));
}

/**
 * After its radius, the geometry has the direction of the first axis, and the two half-axes.
 * Each step takes the curve for its circle of curvature, so one is enough for a circle.
 */
export function ellipse(tile: usize): void {
  boundTile(tile);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    if (skips(cluster)) continue;
    const own = fieldsOf(cluster);
    const cosine = v128.load32_splat(own, 3 * VECTOR);
    const sine = v128.load32_splat(own, 4 * VECTOR);
    const a = load<f32>(own, 5 * VECTOR);
    const b = load<f32>(own, 6 * VECTOR);
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const dx = f32x4.sub(v128.load(tile + lane), v128.load32_splat(own));
      const dy = f32x4.sub(v128.load(tile + lane, LINE), v128.load32_splat(own, VECTOR));
      const x = mulAdd(cosine, dx, f32x4.mul(sine, dy));
      const y = f32x4.sub(f32x4.mul(cosine, dy), f32x4.mul(sine, dx));
      let u = splat(Mathf.SQRT1_2);
      let v = u;
      for (let steps = a === b ? 1 : ELLIPSE_STEPS; steps > 0; steps--) {
        const focusX = cubed(u, (a * a - b * b) / a);
        const focusY = cubed(v, (b * b - a * a) / b);
        const toX = f32x4.add(f32x4.sub(f32x4.abs(x), focusX), splat(1e-7 * a));
        const toY = f32x4.sub(f32x4.abs(y), focusY);
        const curve = squaredLength(
          f32x4.sub(f32x4.mul(u, splat(a)), focusX),
          f32x4.sub(f32x4.mul(v, splat(b)), focusY),
        );
        const factor = f32x4.sqrt(f32x4.div(curve, squaredLength(toX, toY)));
        u = saturate(f32x4.mul(mulAdd(toX, factor, focusX), splat(1 / a)));
        v = saturate(f32x4.mul(mulAdd(toY, factor, focusY), splat(1 / b)));
        const shrink = f32x4.div(splat(1), f32x4.sqrt(squaredLength(u, v)));
        u = f32x4.mul(u, shrink);
        v = f32x4.mul(v, shrink);
      }
      u = f32x4.sub(x, withSignOf(f32x4.mul(u, splat(a)), x));
      v = f32x4.sub(y, withSignOf(f32x4.mul(v, splat(b)), y));
      putRest(
        cluster * LINE + lane,
        f32x4.sub(f32x4.mul(cosine, u), f32x4.mul(sine, v)),
        mulAdd(sine, u, f32x4.mul(cosine, v)),
      );
    }
  }
}
