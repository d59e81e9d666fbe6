// What the distances to a curve in the plane share. They leave each row's step from its nearest point in two planes.
import { mulAdd, splat } from '../math';
import { CUT_OFF } from '../membership/banded';
import { distances, fieldsOf, LINE, scalar, secondSpare, spare, VECTOR } from '../tile';

let left: f32 = 0;
let right: f32 = 0;
let bottom: f32 = 0;
let top: f32 = 0;

export function boundTile(tile: usize): void {
  left = right = load<f32>(tile);
  bottom = top = load<f32>(tile + LINE);
  for (let at = tile; at < tile + LINE; at += 4) {
    left = min(left, load<f32>(at));
    right = max(right, load<f32>(at));
    bottom = min(bottom, load<f32>(at + LINE));
    top = max(top, load<f32>(at + LINE));
  }
}

/** Whether the whole tile lies past the cut-off of the banded rule. Then its distances need only say so. */
export function skips(cluster: usize): bool {
  const x = load<f32>(fieldsOf(cluster));
  const y = load<f32>(fieldsOf(cluster), VECTOR);
  const dx = max<f32>(0, max(left - x, x - right));
  const dy = max<f32>(0, max(bottom - y, y - top));
  const reach =
    load<f32>(fieldsOf(cluster), 2 * VECTOR) + Mathf.sqrt(CUT_OFF * f32x4.extract_lane(scalar(cluster, 0), 0));
  if (dx * dx + dy * dy <= reach * reach) return false;
  for (let at = cluster * LINE; at < (cluster + 1) * LINE; at += VECTOR)
    v128.store(distances + at, splat(f32.MAX_VALUE));
  return true;
}

export function putRest(at: usize, x: v128, y: v128): void {
  v128.store(spare + at, x);
  v128.store(secondSpare + at, y);
  v128.store(distances + at, mulAdd(x, x, f32x4.mul(y, y)));
}

export function saturate(x: v128): v128 {
  return f32x4.pmin(splat(1), f32x4.pmax(splat(0), x));
}
