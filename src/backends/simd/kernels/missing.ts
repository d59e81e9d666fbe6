/** `MISSING` of data/frame.ts, which stands for a missing value. */
export const MISSING: f32 = 1125899906842624;

/** All bits set in the lanes that have a value. */
export function isPresent(values: v128): v128 {
  return f32x4.lt(values, f32x4.splat(MISSING));
}
