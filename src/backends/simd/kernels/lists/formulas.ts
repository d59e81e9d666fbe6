// The distances that no score bounds, between a row and a center that both lie as points.
import { log2, mulAdd, positivePart, splat } from '../math';
import { isPresent } from '../missing';
import { VECTOR } from '../tile';
import { pointBytes, sumOfLanes } from './rows';

/** As `FORMULAS` in backends/simd/lists/layout.ts has them. The third is `kl`. */
export const EUCLIDEAN: u32 = 0;
export const PARTIAL: u32 = 1;

/** D = (p / n) Σ (x − v)², over the n of its p features that a row has. */
export function partialDistance(row: usize, center: usize, features: usize): f32 {
  let sum = splat(0);
  let lacking = sum;
  for (let at: usize = 0; at < pointBytes(features); at += VECTOR) {
    const has = isPresent(v128.load(row + at));
    const difference = v128.and(has, f32x4.sub(v128.load(row + at), v128.load(center + at)));
    sum = mulAdd(difference, difference, sum);
    lacking = f32x4.add(lacking, v128.andnot(splat(1), has));
  }
  return (sumOfLanes(sum) * <f32>features) / max<f32>(1, <f32>features - sumOfLanes(lacking));
}

/** D = Σ x ln(x / v) − x + v. Only the padding of a point is 0. */
export function klDistance(row: usize, center: usize, features: usize): f32 {
  let sum = splat(0);
  for (let at: usize = 0; at < pointBytes(features); at += VECTOR) {
    const x = v128.load(row + at);
    const v = v128.load(center + at);
    const logarithm = f32x4.mul(inline.always(log2(f32x4.div(x, v))), splat(Mathf.LN2));
    sum = f32x4.add(sum, v128.and(f32x4.gt(x, splat(0)), positivePart(mulAdd(x, logarithm, f32x4.sub(v, x)))));
  }
  return sumOfLanes(sum);
}
