import { splat } from '../math';
import { isPresent } from '../missing';
import { distances, features, fields, LINE, prototypes, quads, VECTOR } from '../tile';

function addSquare(sum: v128, x: v128, center: v128, has: v128): v128 {
  const difference = v128.and(f32x4.sub(x, center), has);
  return f32x4.add(sum, f32x4.mul(difference, difference));
}

/** D = (p / n) Σ (x − v)² over the n of p features that a row has, for four clusters × four rows at a time. */
export function partial(tile: usize): void {
  const end = tile + features * LINE;
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    let present = i32x4.splat(0);
    for (let column = tile + lane; column < end; column += LINE)
      present = i32x4.sub(present, isPresent(v128.load(column)));
    const factor = f32x4.div(splat(<f32>features), f32x4.convert_i32x4_s(present));
    for (let quad: usize = 0; quad < quads; quad++) {
      let centers = prototypes + quad * fields * VECTOR;
      let column = tile + lane;
      let sum0 = splat(0);
      let sum1 = splat(0);
      let sum2 = splat(0);
      let sum3 = splat(0);
      do {
        const x = v128.load(column);
        const has = isPresent(x);
        sum0 = addSquare(sum0, x, v128.load32_splat(centers), has);
        sum1 = addSquare(sum1, x, v128.load32_splat(centers, 4), has);
        sum2 = addSquare(sum2, x, v128.load32_splat(centers, 8), has);
        sum3 = addSquare(sum3, x, v128.load32_splat(centers, 12), has);
        column += LINE;
        centers += VECTOR;
      } while (column < end);
      const out = distances + 4 * quad * LINE + lane;
      v128.store(out, f32x4.mul(sum0, factor), 0);
      v128.store(out, f32x4.mul(sum1, factor), LINE);
      v128.store(out, f32x4.mul(sum2, factor), 2 * LINE);
      v128.store(out, f32x4.mul(sum3, factor), 3 * LINE);
    }
  }
}
