import { addTo, storeTransposed, vectorOffsets } from '../math';
import { features, LINE, momentsOf, quads, spare, VECTOR, weights } from '../tile';

/** Σ w over the rows of each category. A row's weights in four clusters are one vector. */
export function counts(tile: usize, sums: usize): void {
  const end = tile + features * LINE;
  for (let quad: usize = 0; quad < quads; quad++) {
    const out = momentsOf(sums, 4 * quad);
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const at = weights + 4 * quad * LINE + lane;
      storeTransposed(
        spare,
        VECTOR,
        v128.load(at),
        v128.load(at, LINE),
        v128.load(at, 2 * LINE),
        v128.load(at, 3 * LINE),
      );
      const a = v128.load(spare);
      const b = v128.load(spare, VECTOR);
      const c = v128.load(spare, 2 * VECTOR);
      const d = v128.load(spare, 3 * VECTOR);
      for (let column = tile + lane; column < end; column += LINE) {
        const slots = vectorOffsets(v128.load(column));
        addTo(out + i32x4.extract_lane(slots, 0), a);
        addTo(out + i32x4.extract_lane(slots, 1), b);
        addTo(out + i32x4.extract_lane(slots, 2), c);
        addTo(out + i32x4.extract_lane(slots, 3), d);
      }
    }
  }
}
