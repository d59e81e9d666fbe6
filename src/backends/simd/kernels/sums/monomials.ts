import { addLanes, splat } from '../math';
import { clusters, features, fieldsOf, hasWeight, LINE, momentsOf, spare, VECTOR, weights } from '../tile';

/** Writes a line times the differences in a feature, and gives the sum of the line as it was. */
function step(from: usize, to: usize, column: usize, center: usize): v128 {
  let sum = splat(0);
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
    const value = v128.load(from + lane);
    sum = f32x4.add(sum, value);
    v128.store(to + lane, f32x4.mul(value, f32x4.sub(v128.load(column + lane), v128.load32_splat(center))));
  }
  return sum;
}

/** Σ w xᵃ yᵇ zᶜ of the difference from the center, up to degree 4, with the last exponent changing fastest. */
export function monomials(tile: usize, sums: usize): void {
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    if (!hasWeight(cluster)) continue;
    const own = fieldsOf(cluster);
    let out = momentsOf(sums, cluster);
    for (let a = 0, first = weights + cluster * LINE; a <= 4; a++, first = spare) {
      for (let b = 0, second = first; a + b <= 4; b++, second = spare + LINE) {
        for (
          let c = 0, third = second;
          features === 3 && a + b + c <= 4;
          c++, third = spare + 2 * LINE, out += VECTOR
        ) {
          addLanes(out, step(third, spare + 2 * LINE, tile + 2 * LINE, own + 2 * VECTOR));
        }
        const sum = step(second, spare + LINE, tile + LINE, own + VECTOR);
        if (features === 3) continue;
        addLanes(out, sum);
        out += VECTOR;
      }
      step(first, spare, tile, own);
    }
  }
}
