import { splat, storeTransposed, vectorOffsets } from '../math';
import { distances, features, fields, LINE, prototypes, quads, VECTOR } from '../tile';

/** D = Σ the geometry's entry for the slot of each feature's category. One load serves four clusters. */
export function categorical(tile: usize): void {
  const end = tile + features * LINE;
  for (let quad: usize = 0; quad < quads; quad++) {
    const table = prototypes + (quad * fields + features) * VECTOR;
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      let a = splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let column = tile + lane; column < end; column += LINE) {
        const slots = vectorOffsets(v128.load(column));
        a = f32x4.add(a, v128.load(table + i32x4.extract_lane(slots, 0)));
        b = f32x4.add(b, v128.load(table + i32x4.extract_lane(slots, 1)));
        c = f32x4.add(c, v128.load(table + i32x4.extract_lane(slots, 2)));
        d = f32x4.add(d, v128.load(table + i32x4.extract_lane(slots, 3)));
      }
      storeTransposed(distances + 4 * quad * LINE + lane, LINE, a, b, c, d);
    }
  }
}
