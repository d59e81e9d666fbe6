import { exp2, log2, mulAdd, raise, splat } from '../math';
import {
  clusters,
  costs,
  distances,
  eta,
  etaPower,
  LINE,
  planeBytes,
  scalar,
  spare,
  typicalities,
  VECTOR,
  weights,
} from '../tile';
import { fuzzy, settleWeights } from './fuzzy';

/** The `ON_CENTER` of the passes, 2⁻⁴⁸: a squared distance that f32 cannot tell from 0. */
const ON_CENTER: f32 = 1.0 / 281474976710656.0;

/**
 * u is fuzzy, t = D^(−1/(η − 1)) / Z, and w = uᵐ + t^η. Scalar 0 is log₂ Z, where Z makes the typicalities of all rows
 * add up to 1. The last tally is what they do add up to, before any is cut off at 1.
 */
export function fpcm(): void {
  const end = clusters * LINE;
  const uncut = costs + planeBytes;
  fuzzy();
  settleWeights(1);
  for (let cluster: usize = 0; cluster < clusters; cluster++) {
    const offset = f32x4.neg(scalar(cluster, 0));
    // With η = 2, t is a quotient, and the powers are spared.
    const inverse = inline.always(exp2(f32x4.pmin(offset, splat(60))));
    const slope = splat(-etaPower);
    for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR) {
      const distance = f32x4.pmax(v128.load(distances + at), splat(ON_CENTER));
      const t =
        eta === 2
          ? f32x4.div(inverse, distance)
          : inline.always(exp2(f32x4.pmin(mulAdd(inline.always(log2(distance)), slope, offset), splat(60))));
      v128.store(uncut + at, t);
      v128.store(typicalities + at, f32x4.pmin(t, splat(1)));
    }
  }
  if (eta !== 2) raise(typicalities, spare, end, eta);
  for (let at: usize = 0; at < end; at += VECTOR) {
    const t = v128.load(typicalities + at);
    const weight = f32x4.add(v128.load(weights + at), eta === 2 ? f32x4.mul(t, t) : v128.load(spare + at));
    v128.store(weights + at, weight);
    v128.store(costs + at, f32x4.mul(weight, v128.load(distances + at)));
  }
}
