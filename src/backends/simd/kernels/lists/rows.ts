// Rows as the searches for short lists read them: one after the other, as f32 and as 16-bit codes.
import { laneSums, mulAdd, splat, storeTransposed } from '../math';
import { LINE, VECTOR } from '../tile';

/** The length of a row or a target as codes. Rounded, the product of two stays well below 2³¹. */
const CODE_LENGTH: f32 = 32000;
/** The least length that a row counts as having, so that its square stays within f32. */
const SHORTEST: f32 = 1e-15;

/** The bytes in front of a row's codes: its length over `CODE_LENGTH`, and its squared length. */
export const CODED_HEADER: usize = 16;

/** The bytes of so many features as f32, which zeros fill up to a multiple of eight. */
export function pointBytes(features: usize): usize {
  return ((features + 7) / 8) * 2 * VECTOR;
}

export function codedBytes(features: usize): usize {
  return CODED_HEADER + pointBytes(features) / 2;
}

function columnOf(first: usize, j: usize, features: usize): v128 {
  return j < features ? v128.load(first + j * LINE) : splat(0);
}

/** Turns a tile into points that lie one after the other. */
export function untile(tile: usize, features: usize, points: usize): void {
  const stride = pointBytes(features);
  for (let j: usize = 0; j < stride / 4; j += 4) {
    for (let lane: usize = 0; lane < LINE; lane += VECTOR) {
      const first = tile + lane;
      const a = columnOf(first, j, features);
      const b = columnOf(first, j + 1, features);
      const c = columnOf(first, j + 2, features);
      const d = columnOf(first, j + 3, features);
      inline.always(storeTransposed(points + (lane / 4) * stride + 4 * j, stride, a, b, c, d));
    }
  }
}

export function sumOfLanes(value: v128): f32 {
  return f32x4.extract_lane(inline.always(laneSums(value, value, value, value)), 0);
}

export function squaredLength(point: usize, bytes: usize): f32 {
  let even = splat(0);
  let odd = even;
  for (let at = point; at < point + bytes; at += 2 * VECTOR) {
    even = mulAdd(v128.load(at), v128.load(at), even);
    odd = mulAdd(v128.load(at, VECTOR), v128.load(at, VECTOR), odd);
  }
  return sumOfLanes(f32x4.add(even, odd));
}

/** Writes a point of so many bytes as codes, after their header. */
export function encode(point: usize, bytes: usize, coded: usize): void {
  const squared = squaredLength(point, bytes);
  const quantum = max(sqrt(squared), SHORTEST) / CODE_LENGTH;
  store<f32>(coded, quantum);
  store<f32>(coded, squared, 4);
  const scale = splat(1 / quantum);
  // Adding 1.5 · 2²³ rounds to a whole number, and leaves it in the low bits.
  const shifter = splat(12582912);
  let at: usize = 0;
  do {
    const low = mulAdd(v128.load(point + at), scale, shifter);
    const high = mulAdd(v128.load(point + at, VECTOR), scale, shifter);
    v128.store(coded + at / 2, v128.shuffle<i16>(low, high, 0, 2, 4, 6, 8, 10, 12, 14), CODED_HEADER);
    at += 2 * VECTOR;
  } while (at < bytes);
}

export function squaredDistance(row: usize, point: usize, bytes: usize): f32 {
  let even = splat(0);
  let odd = even;
  let at: usize = 0;
  do {
    const a = f32x4.sub(v128.load(row + at), v128.load(point + at));
    const b = f32x4.sub(v128.load(row + at, VECTOR), v128.load(point + at, VECTOR));
    even = mulAdd(a, a, even);
    odd = mulAdd(b, b, odd);
    at += 2 * VECTOR;
  } while (at < bytes);
  return inline.always(sumOfLanes(f32x4.add(even, odd)));
}

/** The same in the order of `euclidean`, and so with its bits. */
export function distanceInOrder(row: usize, point: usize, bytes: usize): f32 {
  let sum: f32 = 0;
  for (let at: usize = 0; at < bytes; at += 4) {
    const difference = load<f32>(row + at) - load<f32>(point + at);
    sum += difference * difference;
  }
  return sum;
}

/** Writes the dot products of left and right points, as left × right. The right are a multiple of four. */
export function dotProducts(left: usize, lefts: usize, right: usize, rights: usize, bytes: usize, out: usize): void {
  for (let k: usize = 0; k < rights; k += 4) {
    const first = right + k * bytes;
    for (let i: usize = 0; i < lefts; i++) {
      let a = splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let at: usize = 0, own = left + i * bytes; at < bytes; at += VECTOR) {
        const value = v128.load(own + at);
        a = mulAdd(value, v128.load(first + at), a);
        b = mulAdd(value, v128.load(first + bytes + at), b);
        c = mulAdd(value, v128.load(first + 2 * bytes + at), c);
        d = mulAdd(value, v128.load(first + 3 * bytes + at), d);
      }
      v128.store(out + 4 * (i * rights + k), laneSums(a, b, c, d));
    }
  }
}
