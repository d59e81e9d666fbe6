import { mulAdd, splat } from '../math';
import { degree, offset, rate } from '../product';
import { distances, features, fields, LINE, prototypes, quads, VECTOR } from '../tile';

function put(address: usize, dot: v128): void {
  const base = mulAdd(dot, splat(rate), splat(offset));
  let value = base;
  for (let power = 1; power < degree; power++) value = f32x4.mul(value, base);
  v128.store(address, value);
}

/** K = (rate x·y + offset)^degree. The sums of four targets × four rows stay in registers. */
export function polynomial(tile: usize): void {
  const end = tile + features * LINE;
  for (let quad: usize = 0; quad < quads; quad++) {
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      let targets = prototypes + quad * fields * VECTOR;
      let dot0 = splat(0);
      let dot1 = dot0;
      let dot2 = dot0;
      let dot3 = dot0;
      for (let column = tile + lane; column < end; column += LINE, targets += VECTOR) {
        const x = v128.load(column);
        dot0 = mulAdd(x, v128.load32_splat(targets), dot0);
        dot1 = mulAdd(x, v128.load32_splat(targets, 4), dot1);
        dot2 = mulAdd(x, v128.load32_splat(targets, 8), dot2);
        dot3 = mulAdd(x, v128.load32_splat(targets, 12), dot3);
      }
      const out = distances + 4 * quad * LINE + lane;
      put(out, dot0);
      put(out + LINE, dot1);
      put(out + 2 * LINE, dot2);
      put(out + 3 * LINE, dot3);
    }
  }
}
