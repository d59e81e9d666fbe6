import { addLanes, mulAdd, splat } from '../math';
import { clusters, fieldsOf, hasWeight, LINE, momentsOf, secondSpare, spare, VECTOR, weights } from '../tile';

/** Σ w g, Σ w p, Σ w g pᵀ and Σ w p pᵀ, where g is a row and p its nearest point, both from the center. */
export function matches(tile: usize, sums: usize): void {
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    if (!hasWeight(cluster)) continue;
    const own = fieldsOf(cluster);
    const out = momentsOf(sums, cluster);
    for (let j: usize = 0; j < 2; j++) {
      let rows = splat(0);
      let points = rows;
      let rowsByX = rows;
      let rowsByY = rows;
      let pointsByX = rows;
      let pointsByY = rows;
      for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
        const at = cluster * LINE + lane;
        const x = f32x4.sub(v128.load(tile + lane), v128.load32_splat(own));
        const y = f32x4.sub(v128.load(tile + lane, LINE), v128.load32_splat(own, VECTOR));
        const p = f32x4.sub(x, v128.load(spare + at));
        const q = f32x4.sub(y, v128.load(secondSpare + at));
        const row = f32x4.mul(v128.load(weights + at), j ? y : x);
        const point = f32x4.mul(v128.load(weights + at), j ? q : p);
        rows = f32x4.add(rows, row);
        points = f32x4.add(points, point);
        rowsByX = mulAdd(row, p, rowsByX);
        rowsByY = mulAdd(row, q, rowsByY);
        pointsByX = mulAdd(point, p, pointsByX);
        pointsByY = mulAdd(point, q, pointsByY);
      }
      addLanes(out + j * VECTOR, rows);
      addLanes(out + (2 + j) * VECTOR, points);
      addLanes(out + (4 + 2 * j) * VECTOR, rowsByX);
      addLanes(out + (5 + 2 * j) * VECTOR, rowsByY);
      addLanes(out + (9 + j) * VECTOR, pointsByY);
      if (j === 0) addLanes(out + 8 * VECTOR, pointsByX);
    }
  }
}
