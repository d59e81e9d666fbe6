import { euclidean } from '../distance/euclidean';
import { exp2, splat } from '../math';
import { rate } from '../product';
import { distances, LINE, quads, VECTOR } from '../tile';

/** K = exp(−rate ‖x − y‖²). Values below 2⁻⁵⁰ are 0, so that none makes a subnormal product with its coefficient. */
export function gaussian(tile: usize): void {
  euclidean(tile);
  const factor = splat(-rate * Mathf.LOG2E);
  const end = distances + 4 * quads * LINE;
  let at = distances;
  do {
    v128.store(at, inline.always(exp2(f32x4.mul(v128.load(at), factor), -50)));
    v128.store(at, inline.always(exp2(f32x4.mul(v128.load(at, VECTOR), factor), -50)), VECTOR);
    at += 2 * VECTOR;
  } while (at < end);
}
