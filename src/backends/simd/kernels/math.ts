// A loop around a series ends with its test (do … while).
// In any other, V8 builds each vector constant anew at each turn.

export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

/** a · b + c */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

/** The sums of the lanes of four vectors, as the lanes of one. */
export function laneSums(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

export function addTo(address: usize, value: v128): void {
  v128.store(address, f32x4.add(v128.load(address), value));
}

/** Adds four f32 to four f64. */
export function addWide(address: usize, sums: v128): void {
  const high = v128.shuffle<f64>(sums, sums, 1, 1);
  v128.store(address, f64x2.add(v128.load(address), f64x2.promote_low_f32x4(sums)));
  v128.store(address, f64x2.add(v128.load(address, 16), f64x2.promote_low_f32x4(high)), 16);
}

/** Adds the lanes of a vector to one f32. */
export function addLanes(address: usize, value: v128): void {
  store<f32>(address, load<f32>(address) + f32x4.extract_lane(laneSums(value, value, value, value), 0));
}

export function positivePart(x: v128): v128 {
  return f32x4.pmax(x, splat(0));
}

/**
 * log₂ x for x > 0, and −127 for 0. With x = 2ᵉ f, f in [√½, √2) and s = (f − 1) / (f + 1), it is
 * e + (2 / ln 2)(s + s³/3 + s⁵/5 + s⁷/7). The error is relative near x = 1, where a large power magnifies it.
 */
export function log2(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, splat(Mathf.SQRT1_2)), 23);
  const f = i32x4.sub(x, i32x4.shl(exponent, 23));
  const s = f32x4.div(f32x4.sub(f, splat(1)), f32x4.add(f, splat(1)));
  const s2 = f32x4.mul(s, s);
  let series = mulAdd(s2, splat(0.41219858), splat(0.57707802));
  series = mulAdd(s2, series, splat(0.96179669));
  series = mulAdd(s2, series, splat(2.88539008));
  return mulAdd(s, series, f32x4.convert_i32x4_s(exponent));
}

/**
 * 2ˣ for x up to 127. With x = n + r, it is 2ⁿ times the Taylor series of e^(r ln 2).
 * Below `least` it is 0, which keeps products away from the subnormal numbers, on which processors crawl.
 */
export function exp2(x: v128, least: f32 = -114): v128 {
  // Adding 1.5 · 2²³ rounds to a whole number, and leaves it in the low bits. The 127 is the exponent's bias.
  const shifter = splat(12582912 + 127);
  const shifted = f32x4.add(x, shifter);
  const r = f32x4.sub(x, f32x4.sub(shifted, shifter));
  let series = mulAdd(r, splat(1.540353e-4), splat(1.3333558e-3));
  series = mulAdd(r, series, splat(9.6181291e-3));
  series = mulAdd(r, series, splat(5.5504109e-2));
  series = mulAdd(r, series, splat(0.24022651));
  series = mulAdd(r, series, splat(Mathf.LN2));
  return v128.and(f32x4.mul(mulAdd(r, series, splat(1)), i32x4.shl(shifted, 23)), f32x4.gt(x, splat(least)));
}

/** xʸ for x ≥ 0 and y > 0, over a whole array. In two short loops the constants stay in registers. */
export function raise(from: usize, to: usize, bytes: usize, y: f32): void {
  if (y === 1 && from === to) return;
  const exponent = splat(y);
  let at: usize = 0;
  do {
    const x = v128.load(from + at);
    const logarithm = f32x4.pmin(f32x4.mul(exponent, inline.always(log2(x))), splat(126));
    // For x = 0 all bits are set, which is a NaN, and `exp2` makes that 0.
    v128.store(to + at, v128.or(logarithm, f32x4.eq(x, splat(0))));
    at += 16;
  } while (at < bytes);
  at = to;
  do {
    v128.store(at, inline.always(exp2(v128.load(at))));
    at += 16;
  } while (at < to + bytes);
}

/** nearest / distance, and 1 where they are equal, so also where both are 0. */
export function ratio(nearest: v128, distance: v128): v128 {
  return f32x4.pmin(splat(1), f32x4.div(nearest, distance));
}

/**
 * σ²(2 − 2K) with K = exp(−z) and z = difference² / 2σ², as difference² (1 − K) / z.
 * For a small z the series avoids cancellation.
 */
export function kernelSquare(square: v128, z: v128, kernel: v128): v128 {
  let series = mulAdd(z, splat(-1 / 720), splat(1 / 120));
  series = mulAdd(z, series, splat(-1 / 24));
  series = mulAdd(z, series, splat(1 / 6));
  series = mulAdd(z, series, splat(-1 / 2));
  series = mulAdd(z, series, splat(1));
  const direct = f32x4.div(f32x4.sub(splat(1), kernel), z);
  return f32x4.mul(square, v128.bitselect(series, direct, f32x4.lt(z, splat(0.25))));
}

/** e⁻ˣ for x ≥ 0. */
export function decay(x: v128): v128 {
  return inline.always(exp2(f32x4.mul(x, splat(-Mathf.LOG2E))));
}

/** Stores four vectors as the columns of four rows that lie `stride` apart. */
export function storeTransposed(address: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(address, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
  v128.store(address + stride, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
  v128.store(address + 2 * stride, v128.shuffle<f64>(highAb, highCd, 0, 2));
  v128.store(address + 3 * stride, v128.shuffle<f64>(highAb, highCd, 1, 3));
}

/** Four whole numbers below 2²³ as the byte offsets of so many vectors. Adding 2²³ leaves them in the low bits. */
export function vectorOffsets(indices: v128): v128 {
  return i32x4.shr_u(i32x4.shl(f32x4.add(indices, splat(8388608)), 9), 5);
}
