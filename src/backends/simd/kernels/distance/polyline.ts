import { mulAdd, splat } from '../math';
import { clusters, fieldsOf, firstScalar, LINE, VECTOR } from '../tile';
import { boundTile, putRest, saturate, skips } from './matched';

/**
 * The distance from a polyline. After its radius, the geometry has for each piece:
 * its start, its step to its end, and 1 over that step's squared length.
 */
export function polyline(tile: usize): void {
  boundTile(tile);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    if (skips(cluster)) continue;
    const own = fieldsOf(cluster);
    const end = own + firstScalar * VECTOR;
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const dx = f32x4.sub(v128.load(tile + lane), v128.load32_splat(own));
      const dy = f32x4.sub(v128.load(tile + lane, LINE), v128.load32_splat(own, VECTOR));
      let least = splat(f32.MAX_VALUE);
      let foundX = least;
      let foundY = least;
      for (let piece = own + 3 * VECTOR; piece < end; piece += 5 * VECTOR) {
        const stepX = v128.load32_splat(piece, 2 * VECTOR);
        const stepY = v128.load32_splat(piece, 3 * VECTOR);
        let x = f32x4.sub(dx, v128.load32_splat(piece));
        let y = f32x4.sub(dy, v128.load32_splat(piece, VECTOR));
        const along = saturate(f32x4.mul(mulAdd(x, stepX, f32x4.mul(y, stepY)), v128.load32_splat(piece, 4 * VECTOR)));
        x = f32x4.sub(x, f32x4.mul(along, stepX));
        y = f32x4.sub(y, f32x4.mul(along, stepY));
        const squared = mulAdd(x, x, f32x4.mul(y, y));
        const nearer = f32x4.lt(squared, least);
        foundX = v128.bitselect(x, foundX, nearer);
        foundY = v128.bitselect(y, foundY, nearer);
        least = f32x4.pmin(least, squared);
      }
      putRest(cluster * LINE + lane, foundX, foundY);
    }
  }
}
