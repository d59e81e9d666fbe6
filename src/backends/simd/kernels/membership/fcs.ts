import { positivePart } from '../math';
import { clusters, costs, distances, LINE, scalar, spare, VECTOR, weights } from '../tile';
import { settleWeights, shareOut } from './fuzzy';

/** The fuzzy rule on the distances less the sizes of the crisp kernels, scalar 0. Inside a kernel that is 0. */
export function fcs(): void {
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const kernel = scalar(cluster, 0);
    for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR) {
      const beyond = f32x4.sub(v128.load(distances + at), kernel);
      v128.store(costs + at, beyond);
      v128.store(spare + at, positivePart(beyond));
    }
  }
  shareOut(spare, clusters);
  settleWeights(1);
  for (let at: usize = 0; at < clusters * LINE; at += VECTOR) {
    v128.store(costs + at, f32x4.mul(v128.load(costs + at), v128.load(weights + at)));
  }
}
