import { splat } from '../math';
import { clusters, distances, features, LINE, scalar, VECTOR } from '../tile';

export function denser(tile: usize, out: usize): void {
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) v128.store(out + lane, splat(f32.MAX_VALUE));
  for (let target: usize = 0; target < clusters; target++) {
    const rank = scalar(target, 0);
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const distance = v128.load(distances + target * LINE + lane);
      const least = v128.load(out + lane);
      const counts = f32x4.gt(rank, v128.load(tile + features * LINE + lane));
      v128.store(out + lane, v128.bitselect(f32x4.pmin(least, distance), least, counts));
    }
  }
}
