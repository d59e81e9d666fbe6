import { MISSING } from '../missing';
import { tableBytes, toWorking } from './rows';

/** `MAX_WORKING_VALUE` of data/frame.ts. */
const FARTHEST: f32 = 1e14;

/** Stores four values, and gives the lanes in range. Under `hasMissing`, NaN is in range and becomes `MISSING`. */
function storeValues(address: usize, values: v128, hasMissing: bool): v128 {
  const near = f32x4.le(f32x4.abs(values), f32x4.splat(FARTHEST));
  if (!hasMissing) {
    v128.store(address, values);
    return near;
  }
  const areMissing = f32x4.ne(values, values);
  v128.store(address, v128.bitselect(f32x4.splat(MISSING), values, areMissing));
  return v128.or(near, areMissing);
}

/**
 * Lays a block of rows out as f32 in working coordinates, in tiles of `height` rows.
 * The block begins at the row `start` of the tiles. `tables` holds the offsets, the factors,
 * and 1 if the rows lack values. `out` gets 1 if a value is too far for f32, and otherwise 0.
 */
function pack<T>(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
  tables: usize,
  tiles: usize,
  height: usize,
  start: usize,
): void {
  const bytes = tableBytes(features);
  const stride = features * sizeof<T>();
  const line: usize = 4 * height;
  const tileBytes = line * (features + <usize>weighted);
  const hasMissing = load<f64>(tables + 2 * bytes) > 0;
  let near = i32x4.splat(-1);
  for (let row: usize = 0; row < rows; row += 4) {
    // Past the last row, that one is read again.
    const a = first + row * stride;
    const b = first + min(row + 1, rows - 1) * stride;
    const c = first + min(row + 2, rows - 1) * stride;
    const d = first + min(row + 3, rows - 1) * stride;
    const inBlock = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>(rows - row)));
    const tile = tiles + ((start + row) / height) * tileBytes + 4 * ((start + row) % height);
    for (let feature: usize = 0; feature < features; feature += 2) {
      const at = feature * sizeof<T>();
      const offset = v128.load(tables + 8 * feature);
      const factor = v128.load(tables + bytes + 8 * feature);
      const ab = v128.shuffle<f32>(
        f32x4.demote_f64x2_zero(inline.always(toWorking<T>(a + at, offset, factor))),
        f32x4.demote_f64x2_zero(inline.always(toWorking<T>(b + at, offset, factor))),
        0,
        4,
        1,
        5,
      );
      const cd = v128.shuffle<f32>(
        f32x4.demote_f64x2_zero(inline.always(toWorking<T>(c + at, offset, factor))),
        f32x4.demote_f64x2_zero(inline.always(toWorking<T>(d + at, offset, factor))),
        0,
        4,
        1,
        5,
      );
      const even = v128.and(inBlock, v128.shuffle<f64>(ab, cd, 0, 2));
      near = v128.and(near, inline.always(storeValues(tile + feature * line, even, hasMissing)));
      if (feature + 1 === features) break;
      const odd = v128.and(inBlock, v128.shuffle<f64>(ab, cd, 1, 3));
      near = v128.and(near, inline.always(storeValues(tile + (feature + 1) * line, odd, hasMissing)));
    }
    if (!weighted) continue;
    const low = f32x4.demote_f64x2_zero(v128.load(weights + 8 * row));
    const high = f32x4.demote_f64x2_zero(v128.load(weights + 8 * row, 16));
    v128.store(tile + features * line, v128.and(inBlock, v128.shuffle<f64>(low, high, 0, 2)));
  }
  store<f64>(out, i32x4.all_true(near) ? 0 : 1);
}

export function packF32(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
  tables: usize,
  tiles: usize,
  height: usize,
  start: usize,
): void {
  pack<f32>(first, rows, features, weights, weighted, out, tables, tiles, height, start);
}

export function packF64(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
  tables: usize,
  tiles: usize,
  height: usize,
  start: usize,
): void {
  pack<f64>(first, rows, features, weights, weighted, out, tables, tiles, height, start);
}
