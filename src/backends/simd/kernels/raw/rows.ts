// The passes in this folder read rows as the user gave them: row by row, as f32 or f64. They work on two features at a
// time, in f64. After an odd number of features comes a value of the next row, whose results nobody reads.

/** Two values as f64. */
export function loadPair<T>(address: usize): v128 {
  return sizeof<T>() === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(address)) : v128.load(address);
}

/** Two features of a row in working coordinates. */
export function toWorking<T>(address: usize, offset: v128, factor: v128): v128 {
  return f64x2.mul(f64x2.sub(loadPair<T>(address), offset), factor);
}

/** The bytes of a table with an f64 for each feature, in whole pairs. */
export function tableBytes(features: usize): usize {
  return ((features + 1) / 2) * 16;
}

/** `LARGEST_VALUE` of data/stats/measure.ts. */
export const LARGEST: f64 = 1e140;

/** The rows of a run stay in the cache while each pair of features goes through them. */
export const RUN_ROWS: usize = 32;

/** The tables in the slot of a block that is measured. */
export const TABLES: usize = 6;
