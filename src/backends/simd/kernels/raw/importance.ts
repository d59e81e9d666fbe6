import { tableBytes, toWorking } from './rows';

/** The squares, with 0 for a missing value. */
function square(differences: v128): v128 {
  return f64x2.pmax(f64x2.splat(0), f64x2.mul(differences, differences));
}

/**
 * Writes the running sum of w (base + ‖(x − offset) · factor‖²) over a block of rows, as f64.
 * `tables` holds the offsets, the factors and the base.
 */
function importance<T>(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
  tables: usize,
): void {
  const bytes = tableBytes(features);
  const base = load<f64>(tables + 2 * bytes);
  const stride = features * sizeof<T>();
  const last = bytes - 16;
  // The value after an odd number of features may be anything.
  const lastMask = i64x2(-1, features % 2 ? 0 : -1);
  let total: f64 = 0;
  for (let row: usize = 0; row < rows; row++) {
    let at = first + row * stride;
    let sum = f64x2.splat(0);
    for (let pair: usize = 0; pair < last; pair += 16, at += 2 * sizeof<T>()) {
      const differences = inline.always(toWorking<T>(at, v128.load(tables + pair), v128.load(tables + bytes + pair)));
      sum = f64x2.add(sum, square(differences));
    }
    const rest = v128.and(
      lastMask,
      inline.always(toWorking<T>(at, v128.load(tables + last), v128.load(tables + bytes + last))),
    );
    sum = f64x2.add(sum, square(rest));
    const share = base + f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
    const weight: f64 = weighted ? load<f64>(weights + 8 * row) : 1;
    if (weight > 0) total += weight * share;
    store<f64>(out + 8 * row, total);
  }
}

export function importanceF32(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
  tables: usize,
): void {
  importance<f32>(first, rows, features, weights, weighted, out, tables);
}

export function importanceF64(
  first: usize,
  rows: usize,
  features: usize,
  weights: usize,
  weighted: bool,
  out: usize,
  tables: usize,
): void {
  importance<f64>(first, rows, features, weights, weighted, out, tables);
}
