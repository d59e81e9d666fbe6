import { distances, features, fields, LINE, prototypes, quads, VECTOR } from '../tile';

function square(x: v128, center: v128): v128 {
  const difference = f32x4.sub(x, center);
  return f32x4.mul(difference, difference);
}

function addSquare(sum: v128, x: v128, center: v128): v128 {
  return f32x4.add(sum, square(x, center));
}

/** D = ‖x − v‖². The sums of four clusters × eight rows stay in registers. */
export function euclidean(tile: usize): void {
  const end = tile + features * LINE;
  for (let quad: usize = 0; quad < quads; quad++) {
    for (let lane: usize = 0; lane < LINE; lane += 2 * VECTOR) {
      let centers = prototypes + quad * fields * VECTOR;
      let column = tile + lane;
      // Starting from the first terms, and not from 0, spares narrow data a good share of its additions.
      const firstA = v128.load(column);
      const firstB = v128.load(column, VECTOR);
      let a0 = square(firstA, v128.load32_splat(centers));
      let b0 = square(firstB, v128.load32_splat(centers));
      let a1 = square(firstA, v128.load32_splat(centers, 4));
      let b1 = square(firstB, v128.load32_splat(centers, 4));
      let a2 = square(firstA, v128.load32_splat(centers, 8));
      let b2 = square(firstB, v128.load32_splat(centers, 8));
      let a3 = square(firstA, v128.load32_splat(centers, 12));
      let b3 = square(firstB, v128.load32_splat(centers, 12));
      for (column += LINE; column < end; column += LINE) {
        centers += VECTOR;
        const a = v128.load(column);
        const b = v128.load(column, VECTOR);
        let center = v128.load32_splat(centers);
        a0 = addSquare(a0, a, center);
        b0 = addSquare(b0, b, center);
        center = v128.load32_splat(centers, 4);
        a1 = addSquare(a1, a, center);
        b1 = addSquare(b1, b, center);
        center = v128.load32_splat(centers, 8);
        a2 = addSquare(a2, a, center);
        b2 = addSquare(b2, b, center);
        center = v128.load32_splat(centers, 12);
        a3 = addSquare(a3, a, center);
        b3 = addSquare(b3, b, center);
      }
      const out = distances + 4 * quad * LINE + lane;
      v128.store(out, a0);
      v128.store(out, b0, VECTOR);
      v128.store(out, a1, LINE);
      v128.store(out, b1, LINE + VECTOR);
      v128.store(out, a2, 2 * LINE);
      v128.store(out, b2, 2 * LINE + VECTOR);
      v128.store(out, a3, 3 * LINE);
      v128.store(out, b3, 3 * LINE + VECTOR);
    }
  }
}
