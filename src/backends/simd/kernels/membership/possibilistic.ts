import { raise, splat } from '../math';
import {
  clusters,
  costs,
  distances,
  LINE,
  memberships,
  power,
  scalar,
  spare,
  typicalities,
  VECTOR,
  weights,
} from '../tile';

/** u = t, w = tᵐ, at a cost of tᵐ D + η (1 − t)ᵐ, which is t^(m − 1) D. Scalar 0 is η. */
export function possibilistic(): void {
  const lessOne = findTypicalities(1, power);
  for (let at: usize = 0; at < clusters * LINE; at += VECTOR) {
    const t = v128.load(typicalities + at);
    const raised = v128.load(lessOne + at);
    v128.store(memberships + at, t);
    v128.store(weights + at, f32x4.mul(raised, t));
    v128.store(costs + at, f32x4.mul(raised, v128.load(distances + at)));
  }
}

/** Fills the typicalities t = 1 / (1 + (b D / scalar 0)^p), and gives the plane that holds t^(1/p). */
export function findTypicalities(b: f32, p: f32): usize {
  const end = clusters * LINE;
  const plane = typicalities;
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const factor = f32x4.div(splat(b), scalar(cluster, 0));
    for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR) {
      v128.store(plane + at, f32x4.mul(v128.load(distances + at), factor));
    }
  }
  raise(plane, plane, end, p);
  for (let at = plane; at < plane + end; at += VECTOR)
    v128.store(at, f32x4.div(splat(1), f32x4.add(splat(1), v128.load(at))));
  if (p === 1) return plane;
  raise(plane, spare, end, 1 / p);
  return spare;
}
