import { splat } from '../math';
import { clusters, distances, LINE, scalar, VECTOR } from '../tile';

export function within(_tile: usize, out: usize): void {
  for (let lane: usize = 0; lane < LINE; lane += VECTOR) v128.store(out + lane, splat(0));
  for (let target: usize = 0; target < clusters; target++) {
    const weight = scalar(target, 0);
    const reach = scalar(target, 1);
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const distance = v128.load(distances + target * LINE + lane);
      v128.store(out + lane, f32x4.add(v128.load(out + lane), v128.and(weight, f32x4.lt(distance, reach))));
    }
  }
}
